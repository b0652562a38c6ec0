//! The recipes of docs/test-data.md, and what they do when they cannot succeed.

use crate::docs;
use crate::server::{Server, Session};

/// Runs the page from top to bottom, on a fifth of its rows. `make bench-recipes` runs it on more.
fn run_page(server: &Server, database: &str) -> Session {
    let session = server.database(database, "UTF8");
    for section in docs::sections("docs/test-data.md") {
        let section = section.replacing("100000", "20000");
        section.load_fixture(server, database);
        section.check_examples(server, database, "");
        assert!(section.check_claims(server, database) > 0);
    }
    session
}

#[test]
fn the_page_does_what_it_claims_and_gives_the_same_rows_on_every_run() {
    let server = Server::start();
    let [mut first, mut second] = ["a", "b"].map(|database| run_page(&server, database));
    let tables = "cards many_cards batched_cards issued_cards phones personal_numbers test_inputs";
    for table in tables.split(' ') {
        let digest = format!("SELECT sum(hashtext(t::text)) FROM {table} AS t");
        assert_eq!(first.run(&digest), second.run(&digest), "{table}");
    }
}

#[test]
fn a_large_fill_honours_defaults_generated_columns_and_partitions() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let recipe = docs::recipe("Fill a large table").replacing("100000", "2000").replacing("PRIMARY KEY (id)", "PRIMARY KEY (id, number)").replacing(
        "shop integer);",
        "shop integer, expires date DEFAULT '2030-01-01', ending text GENERATED ALWAYS AS (right(number, 4)) STORED)
         PARTITION BY RANGE (number);
         CREATE TABLE low PARTITION OF many_cards FOR VALUES FROM ('4') TO ('45'); CREATE TABLE high PARTITION OF many_cards DEFAULT;",
    );
    recipe.check(&server, "d", "");
    let filled = "SELECT count(DISTINCT tableoid), count(*) FROM many_cards WHERE expires = '2030-01-01' AND ending = right(number, 4)";
    assert_eq!(session.run(filled), "2|2000");
}

#[test]
fn an_unlogged_fill_is_whole_when_it_is_resumed_after_a_crash() {
    let server = Server::start();
    let recipe = || {
        docs::recipe("Split a fill, and resume it")
            .replacing("CREATE TABLE batched", "CREATE UNLOGGED TABLE batched")
    };
    let mut session = server.database("d", "UTF8");
    let output = server.psql("d", recipe().script().as_bytes());
    assert!(output.starts_with("ERROR:  make both tables UNLOGGED"), "{output}");

    session.run("ALTER TABLE batches SET UNLOGGED");
    session.run("CALL fill(0, 1)");
    server.pg_ctl("restart -m immediate");
    let mut session = server.connect("d");
    assert_eq!(session.run("SELECT count(*) FROM batched_cards"), "0");
    session.run("CALL fill(0, 9)");
    assert_eq!(recipe().check_claims(&server, "d"), 1);
}

#[test]
fn a_prefix_without_a_weight_gets_no_cards() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let recipe =
        docs::recipe("Cards and IMEIs from a table of prefixes").replacing("100000", "1000");
    let recipe = recipe
        .replacing("prefixes VALUES", "prefixes VALUES ('42424242424', 16, NULL), ('5', 16, -1),");
    session.run(
        &recipe
            .replacing("tacs VALUES", "tacs VALUES ('00440004', NULL), ('00440005', -1),")
            .script(),
    );
    for table in ["issued_cards", "phones"] {
        assert_eq!(session.run(&format!("SELECT count(*) FROM {table}")), "1000");
    }
}

#[test]
fn a_prefix_or_a_date_that_runs_out_of_numbers_is_an_error() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let cards = docs::recipe("Cards and IMEIs from a table of prefixes").script();
    let crowded = cards.replace("'41111122', 16", "'41111122222', 16");
    assert!(session.error(&crowded).contains("capacity of 10000"));

    let personal = docs::recipe("Personal numbers that agree with birth dates").script();
    let people = |count| {
        format!(
            "CREATE TABLE people AS SELECT id, date '1985-03-12' AS born FROM generate_series(1, {count}) AS id; {personal}"
        )
    };
    let error = session.error(&people(1000));
    assert!(error.ends_with("1985-03-12 has run out of numbers after 999 people"), "{error}");
    session.run(&people(999));
}
