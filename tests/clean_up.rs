//! What docs/cards.md promises beyond the output of its examples.

use std::fs;

use crate::docs;
use crate::server::{Server, env_path, succeed};

const CARDS: [&str; 2] = ["5555 5555 5555 4444", "4111 1111 1111 1111"];

/// The relations whose files hold one of the recipe's cards.
fn holders(server: &Server) -> String {
    let mut session = server.connect("d");
    let directory =
        session.run("CHECKPOINT; SELECT 'data/base/' || oid FROM pg_database WHERE datname = 'd'");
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

/// A table that was emptied after its samples were taken.
const EMPTIED: &str = "
    CREATE TABLE emptied AS SELECT 1 AS k, '5555 5555 5555 4444' AS n FROM generate_series(1, 10);
    CREATE STATISTICS s ON k, n FROM emptied; ANALYZE emptied; TRUNCATE emptied;";

#[test]
fn the_recipe_leaves_no_card_in_any_file_and_its_last_step_sees_old_samples() {
    let steps: String = docs::recipe("Clean up").examples.into_iter().map(|(sql, _)| sql).collect();
    for (dropped, left, count) in [
        ("no step", "", 0),
        ("DELETE FROM pg_statistic", "pg_statistic", 1),
        ("SELECT format('UPDATE pg_statistic_ext_data", "pg_statistic_ext_data", 1),
    ] {
        let server = Server::start_with(env_path("LUHN_BINDIR"), &["autovacuum = off"]);
        server.database("d", "UTF8").run(EMPTIED);
        let output = server.psql("d", steps.replace(dropped, "-- ").as_bytes());
        assert_eq!(holders(&server), left);
        assert!(output.trim_end().ends_with(&format!(" {count} |       0")), "{output}");
    }
}

#[test]
fn the_batches_clean_every_row() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    docs::recipe("Clean a large table").check(&server, "d", "");
    let counts =
        "SELECT count(*), count(DISTINCT xmin::text) FROM tickets WHERE note ~ '^X+[0-9]{4}$'";
    assert_eq!(session.run(counts), "2500|3");
}

#[test]
fn the_trigger_lets_a_data_only_dump_restore() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    docs::recipe("Keep them out").check(&server, "d", "");
    session.run("INSERT INTO tickets VALUES ('paid')");
    let dump = succeed(server.tool("pg_dump").args(["--data-only", "d"]));
    server.psql("d", dump.as_bytes());
    assert_eq!(session.run("SELECT count(*) FROM tickets"), "2");
}

#[test]
fn a_refused_row_reaches_the_log_only_as_a_literal() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    docs::recipe("Keep them out").check(&server, "d", "");
    let error = session.0.execute("INSERT INTO tickets VALUES ($1)", &[&CARDS[0]]).unwrap_err();
    assert_eq!(error.code().unwrap().code(), "23514");
    let log = fs::read_to_string(server.directory.join("log")).unwrap();
    assert!(
        log.contains("4242424242424242") && log.contains("($1)") && !log.contains(CARDS[0]),
        "{log}"
    );
}
