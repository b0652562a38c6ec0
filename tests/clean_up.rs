//! What docs/cards.md promises beyond the output of its examples.

use std::fs;

use crate::docs;
use crate::server::{Server, env_path, succeed};

const CARDS: [&str; 2] = ["5555 5555 5555 4444", "4111 1111 1111 1111"];

/// The relations whose files hold one of the recipe's cards.
pub fn holders(server: &Server, database: &str) -> String {
    let mut session = server.connect(database);
    let directory =
        session.run("CHECKPOINT; SELECT 'data/base/' || oid FROM pg_database WHERE datname = current_database()");
    let files = fs::read_dir(server.directory.join(directory)).unwrap().map(Result::unwrap);
    let holds_card = |file: &fs::DirEntry| {
        let bytes = fs::read(file.path()).unwrap();
        CARDS.iter().any(|card| String::from_utf8_lossy(&bytes).contains(card))
    };
    let names: Vec<_> =
        files.filter(holds_card).map(|file| file.file_name().into_string().unwrap()).collect();
    session.run(&format!(
        "SELECT pg_filenode_relation(0, file)::text FROM unnest('{{{}}}'::oid[]) AS file ORDER BY 1",
        names.join(",")
    ))
}

/// The steps after the masking, for another table than the manual's.
pub fn last_steps(table: &str) -> String {
    let steps = docs::recipe("Clean up").script();
    steps[steps.find("DELETE FROM pg_statistic").unwrap()..].replace("tickets, notes", table)
}

/// A table that was emptied after its samples were taken.
const EMPTIED: &str = "
    CREATE TABLE emptied AS SELECT 1 AS k, '5555 5555 5555 4444' AS n FROM generate_series(1, 10);
    CREATE STATISTICS s ON k, n FROM emptied; ANALYZE emptied; TRUNCATE emptied;";

#[test]
fn the_recipe_leaves_no_card_in_any_file_and_its_last_step_sees_old_samples() {
    let recipe = docs::recipe("Clean up");
    for (dropped, left, count) in [
        ("no step", "", 0),
        ("DELETE FROM pg_statistic", "pg_statistic", 1),
        ("FROM luhn_audit('pg_statistic_ext_data') WHERE", "pg_statistic_ext_data", 1),
    ] {
        let server = Server::start_with(env_path("LUHN_BINDIR"), &["autovacuum = off"]);
        server.database("d", "UTF8").run(EMPTIED);
        recipe.load_fixture(&server, "d");
        let instead =
            if dropped.starts_with("FROM") { "FROM luhn_audit() WHERE false AND" } else { "-- " };
        let output = server.psql("d", recipe.script().replace(dropped, instead).as_bytes());
        assert_eq!(holders(&server, "d"), left);
        assert!(output.trim_end().ends_with(&format!(" {count} |       0")), "{output}");
    }
}

#[test]
fn the_recipe_changes_only_the_cards_of_the_table_that_it_names() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let recipe = docs::recipe("Clean up");
    recipe.load_fixture(&server, "d");
    session.run("CREATE TABLE unrelated AS SELECT '4242424242424242' AS id");
    server.psql("d", recipe.script().as_bytes());
    assert_eq!(session.run("TABLE unrelated"), "4242424242424242");
    assert_eq!(
        session.run(r"SELECT regexp_replace(tickets::text, 'order \d+', 'order'), count(*) FROM tickets GROUP BY 1 ORDER BY 2"),
        r#"("Dec 2027 XXXX XXXX XXXX 4444","{""amex"": ""XXXXXXXXXXX0005""}","{""ccXXXX XXXX XXXX 1111""}")|1500
("order",,)|2000"#
    );
}

#[test]
fn a_foreign_key_stops_the_update_and_terse_errors_keep_its_card_out_of_the_log() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(&format!(
        "CREATE TABLE cards (n text PRIMARY KEY); CREATE TABLE payments (n text REFERENCES cards);
         INSERT INTO cards VALUES ('{}'); INSERT INTO payments TABLE cards",
        CARDS[0]
    ));
    let statement = session.run("SELECT luhn_scrub_sql('cards', 'n')");
    for (verbosity, is_logged) in [("terse", false), ("default", true)] {
        session.run(&format!("SET log_error_verbosity = '{verbosity}'"));
        assert_eq!(session.outcome(&statement), "ERROR 23503");
        assert_eq!(server.log().contains(CARDS[0]), is_logged);
    }
}

#[test]
fn the_masking_triggers_leave_keys_and_unchosen_columns_alone() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    docs::recipe("Mask rows as they arrive").check(&server, "d", "");
    let card = CARDS[0];
    session.run(&format!("SET search_path = ''; INSERT INTO public.tickets (reference, note) VALUES ('{card}', '{card}')"));
    assert_eq!(
        session.run("SELECT id, reference, note FROM public.tickets"),
        format!(
            "4242424242424242|NULL|pay XXXX XXXX XXXX 4242\n4242424242424242|{card}|XXXX XXXX XXXX 4444"
        )
    );
}

#[test]
fn the_batches_clean_every_row() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    docs::recipe("Clean a large table").check(&server, "d", "");
    let counts = "SELECT count(*), count(DISTINCT xmin::text) FROM tickets WHERE details::text ~ '^.X+[0-9]{4}.$'";
    assert_eq!(session.run(counts), "2500|3");
}

#[test]
fn the_trigger_lets_a_data_only_dump_restore() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    docs::recipe("Refuse rows that hold a card").check(&server, "d", "");
    session.run("INSERT INTO tickets VALUES ('paid')");
    let dump = succeed(server.tool("pg_dump").args(["--data-only", "d"]));
    server.psql("d", dump.as_bytes());
    assert_eq!(session.run("SELECT count(*) FROM tickets"), "2");
}

#[test]
fn a_refused_row_reaches_the_log_only_as_a_literal() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    docs::recipe("Refuse rows that hold a card").check(&server, "d", "");
    let error = session.0.execute("INSERT INTO tickets VALUES ($1)", &[&CARDS[0]]).unwrap_err();
    assert_eq!(error.code().unwrap().code(), "23514");
    let log = server.log();
    assert!(
        log.contains("4242424242424242") && log.contains("($1)") && !log.contains(CARDS[0]),
        "{log}"
    );
}
