//! The recipe of docs/recipes.md for a table that has bad rows, on what its example does not show.

use crate::docs;
use crate::server::Server;

const BAD_ROWS: &str = "Add a constraint to a table that has bad rows";

#[test]
fn a_misspelled_scheme_shows_at_once_and_adds_no_constraint() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let recipe = docs::recipe(BAD_ROWS).replacing("scheme card", "scheme cards");
    recipe.load_fixture(&server, "d");
    let script = recipe.script();
    let output = server.psql("d", &script.as_bytes()[..script.find(r"\set masked").unwrap()]);
    assert!(output.starts_with("ERROR:  unknown Luhn scheme"), "{output}");
    assert_eq!(
        session.run("SELECT count(*) FROM pg_constraint WHERE conname = 'canonical_card'"),
        "0"
    );
}

#[test]
fn a_century_comes_from_the_rows_date_or_is_left_to_a_person() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    for (column, stored) in [
        ("typed", "192103041238 202103041238 210304-1238 198901029903"),
        ("NULL", "210304-1238 210304-1238 210304-1238 198901029903"),
    ] {
        session.run(
            "DROP TABLE IF EXISTS customers; CREATE TABLE customers (id integer, card text, typed timestamptz);
             INSERT INTO customers VALUES (11, '210304-1238', '2015-06-01'), (12, '210304-1238', '2022-06-01'),
                 (13, '210304-1238', NULL), (14, '890102-9903', NULL)",
        );
        let recipe = docs::recipe(BAD_ROWS).replacing("scheme card", "scheme se_personnummer");
        let script = recipe.replacing("typed_on NULL", &format!("typed_on {column}")).script();
        let output = server.psql("d", script.as_bytes());
        assert!(output.contains("13 | 210304-1238 | century"), "{output}");
        assert_eq!(session.run("SELECT string_agg(card, ' ' ORDER BY id) FROM customers"), stored);
    }
}
