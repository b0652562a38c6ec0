//! What docs/cards.md promises beyond the output of its examples.

use std::fs;

use crate::docs;
use crate::server::{Server, Session, env_path, skipped, succeed};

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
    steps[steps.find("SELECT current_setting('is_superuser')").unwrap()..]
        .replace("history, archive", "history")
        .replace("tickets, notes, orders, history", table)
        .replace("ALTER TABLE archive", "-- ")
}

/// A server whose database `d` has the manual's tables, and the psql command that connects as this role.
fn with_tables_of(role: &str) -> (Server, String) {
    let server = Server::start_with(
        env_path("LUHN_BINDIR"),
        &["autovacuum = off", "max_prepared_transactions = 1"],
    );
    server.database("d", "UTF8").run("CREATE ROLE owner LOGIN; ALTER DATABASE d OWNER TO owner");
    let connect = format!("\\connect d {role}\n");
    // The samples of this statistics object also outlive the rows.
    let statistics =
        "DELETE FROM archive WHERE note ~ 'order'; ALTER TABLE archive ADD k integer DEFAULT 1;
                      CREATE STATISTICS s ON k, note FROM archive; ANALYZE tickets";
    let tables = docs::recipe("Clean up").replacing("ANALYZE tickets", statistics);
    tables.replacing("-- order_ref", &format!("{connect}--")).load_fixture(&server, "d");
    (server, connect)
}

#[test]
fn the_page_runs_from_top_to_bottom_as_a_superuser_and_as_the_owner() {
    for role in ["postgres", "owner"] {
        let (server, connect) = with_tables_of(role);
        let mut session = server.connect("d");
        let identifiers = "SELECT md5(string_agg(order_ref, '' ORDER BY id)) FROM tickets";
        let before = session.run(identifiers);
        assert_eq!(
            holders(&server, "d"),
            "archive\nnotes\norders\npg_statistic\npg_statistic_ext_data\ntickets"
        );

        let mut sections = docs::sections("docs/cards.md").into_iter();
        sections.next().unwrap().check_examples(&server, "d", &connect);
        assert_eq!(holders(&server, "d"), "", "{role}");
        assert_eq!(
            session.run(r"SELECT regexp_replace(note, 'order \d+', 'order'), details, tags, paid_with, attachment, count(*)
                          FROM tickets GROUP BY 1, 2, 3, 4, 5 ORDER BY 6"),
            "Dec 2027 XXXX XXXX XXXX 4444|{\"amex\": \"XXXXXXXXXXX0005\"}|{\"ccXXXX XXXX XXXX 1111\"}|NULL|NULL|1500\n\
             order|NULL|NULL|NULL|NULL|2000"
        );
        assert_eq!(session.run("SELECT DISTINCT jsonb_object_keys(old_row) FROM history"), "id");

        sections.for_each(|section| section.check_examples(&server, "d", &connect));
        session.run("UPDATE tickets SET note = note");
        assert_eq!(session.run(identifiers), before);
    }
}

#[test]
fn each_step_on_the_samples_is_needed_and_the_last_step_names_what_is_left() {
    let no_alter = ("ALTER TABLE archive", "-- ");
    for (role, skipped_steps, left, named) in [
        ("postgres", &[no_alter][..], "", false),
        ("postgres", &[no_alter, ("DELETE FROM pg_statistic", "-- ")], "pg_statistic", true),
        (
            "postgres",
            &[no_alter, ("AND attname IN", "AND false AND attname IN")],
            "pg_statistic_ext_data",
            true,
        ),
        ("owner", &[no_alter], "pg_statistic\npg_statistic_ext_data", true),
        ("owner", &[("history, archive", "history")], "archive", false),
        ("owner", &[("UPDATE orders", "-- ")], "orders\npg_statistic", false),
    ] {
        let (server, connect) = with_tables_of(role);
        let steps = skipped_steps
            .iter()
            .fold(docs::recipe("Clean up").script(), |steps, (old, new)| steps.replace(old, new));
        let output = server.psql("d", (connect + &steps).as_bytes());
        assert_eq!(holders(&server, "d"), left, "{skipped_steps:?}");
        assert_eq!(output.contains("| archive ") || output.contains("stxdmcv"), named, "{output}");
    }
}

#[test]
fn a_vacuum_that_names_no_table_removes_a_dropped_column() {
    let (server, connect) = with_tables_of("owner");
    let dropped = format!(
        "CREATE TABLE old AS SELECT 1 AS id, '{}' AS card; ALTER TABLE old DROP card;",
        CARDS[0]
    );
    let steps = docs::recipe("Clean up").script();
    server.psql("d", format!("{connect}{dropped}\n{steps}").as_bytes());
    assert_eq!(holders(&server, "d"), "old");
    server.psql("d", format!("{connect}VACUUM FULL").as_bytes());
    assert_eq!(holders(&server, "d"), "");
}

#[test]
fn an_inheritance_child_and_a_large_object_each_need_a_vacuum_of_their_own() {
    let (server, connect) = with_tables_of("owner");
    server.connect("d").run("SELECT lo_from_bytea(7001, 'not the owner''s: 4242424242424242')");
    let tables = format!(
        "CREATE TABLE child () INHERITS (archive); INSERT INTO child VALUES ('{0}'); DELETE FROM child;
         SELECT FROM lo_from_bytea(7002, 'paid by {0}'), lo_from_bytea(7003, 'no card') AS other;",
        CARDS[0]
    );
    let steps = docs::recipe("Clean up").script();
    let output = server.psql("d", format!("{connect}{tables}\n{steps}").as_bytes());
    assert!(output.contains("------\n 7002\n\n") && !output.contains("ERROR"), "{output}");
    let left = if server.major() < 18 { "child\npg_largeobject" } else { "pg_largeobject" };
    assert_eq!(holders(&server, "d"), left);
    let advice = "SELECT lo_unlink(7002); VACUUM FULL child, pg_largeobject;";
    server.psql("d", format!("{connect}{advice}").as_bytes());
    assert_eq!(holders(&server, "d"), "");
}

#[test]
fn samples_that_analyze_leaves_are_deleted_for_a_superuser_and_named_for_the_owner() {
    let vector = "CREATE TABLE t AS SELECT to_tsvector('english', 'visa-4012888888881881') AS words FROM generate_series(1, 9);
                  ANALYZE t; TRUNCATE t";
    let table =
        "CREATE TABLE t AS SELECT 1 AS a, '4012888888881881' AS b FROM generate_series(1, 9)";
    let columns = format!(
        "{table}; CREATE STATISTICS kept ON a, b FROM t; ANALYZE t; UPDATE t SET b = ''; ALTER TABLE t ALTER a SET STATISTICS 0"
    );
    let expression =
        format!("{table}; CREATE STATISTICS kept ON lower(b) FROM t; ANALYZE t; TRUNCATE t");
    for (setup, name, since) in
        [(vector, " words ", 13), (&columns, " kept", 13), (&expression, " kept", 14)]
    {
        let server = Server::start_with(
            env_path("LUHN_BINDIR"),
            &["autovacuum = off", "client_min_messages = error"],
        );
        if server.major() < since {
            skipped("the samples of an expression: they need PostgreSQL 14");
            continue;
        }
        server.database("d", "UTF8").run(&format!(
            "CREATE ROLE owner LOGIN; ALTER DATABASE d OWNER TO owner; SET ROLE owner; {setup}"
        ));
        // The owner goes again, to show that the superuser's steps have removed them.
        for (role, is_named) in [("owner", true), ("postgres", false), ("owner", false)] {
            let output =
                server.psql("d", format!("\\connect d {role}\n{}", last_steps("t")).as_bytes());
            assert!(
                !output.contains("ERROR") && output.contains(name) == is_named,
                "{setup}\n{role}\n{output}"
            );
        }
    }
}

#[test]
fn the_steps_change_no_table_that_they_do_not_name() {
    let (server, _) = with_tables_of("postgres");
    let mut session = server.connect("d");
    session.run("CREATE TABLE unrelated AS SELECT '4242424242424242' AS id");
    server.psql("d", docs::recipe("Clean up").script().as_bytes());
    assert_eq!(session.run("TABLE unrelated"), "4242424242424242");
}

#[test]
fn the_owner_sees_each_holder_of_old_rows() {
    let (server, connect) = with_tables_of("owner");
    let mut reader = server.connect("d");
    let pid = reader.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT pg_backend_pid()");
    server.connect("d").run("BEGIN; CREATE TABLE other (); PREPARE TRANSACTION 'old'");
    server.connect("d").run("CREATE TABLE later ()");
    let steps = last_steps("tickets");
    let query =
        &steps[steps.find("SELECT pg_current_xact_id").unwrap()..steps.find("VACUUM").unwrap()];
    let output = server.psql("d", format!("{connect}\\t\n\\a\n{query}").as_bytes());
    assert_eq!(output, format!("process {pid}\nprepared transaction old\n"));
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

/// A session whose empty table `tickets` has the triggers of these sections.
fn with_triggers(server: &Server, headings: &[&str]) -> Session {
    let mut session = server.database("d", "UTF8");
    session.run(
        "CREATE TABLE tickets (note text, details jsonb, tags text[], order_ref text, paid_with bigint, attachment bytea)",
    );
    headings.iter().for_each(|heading| docs::recipe(heading).check(server, "d", ""));
    session.run("TRUNCATE tickets");
    session
}

const MASK: &str = "Mask rows as they arrive";
const REFUSE: &str = "Refuse rows that hold a card";
const WHOLE_ROW: &str = "DROP TRIGGER mask_cards ON public.tickets;
    CREATE TRIGGER mask_cards BEFORE INSERT OR UPDATE ON public.tickets FOR EACH ROW EXECUTE FUNCTION public.mask_whole_row()";

#[test]
fn the_masking_triggers_leave_numbers_and_unchosen_columns_alone() {
    let server = Server::start();
    let mut session = with_triggers(&server, &[MASK]);
    let (card, masked) = (CARDS[0], "XXXX XXXX XXXX 4444");
    let insert = format!(
        "SET search_path = ''; INSERT INTO public.tickets (paid_with, order_ref, note) VALUES (4242424242424242, '{card}', '{card}')
         RETURNING paid_with, order_ref, note"
    );
    assert_eq!(session.run(&insert), format!("4242424242424242|{card}|{masked}"));
    session.run(WHOLE_ROW);
    assert_eq!(session.run(&insert), format!("4242424242424242|{masked}|{masked}"));
}

#[test]
fn no_trigger_writes_a_long_value_again() {
    let server = Server::start();
    let mut session = with_triggers(&server, &[MASK, REFUSE]);
    let toast = session.run(
        "ALTER TABLE tickets ALTER note SET STORAGE EXTERNAL; INSERT INTO tickets VALUES (repeat('long ', 10000));
         SELECT reltoastrelid::regclass FROM pg_class WHERE relname = 'tickets'",
    );
    let update =
        format!("UPDATE tickets SET order_ref = 'x'; SELECT DISTINCT chunk_id FROM {toast}");
    let first = session.run(&format!("SELECT DISTINCT chunk_id FROM {toast}"));
    assert_eq!(session.run(&update), first);
    session.run(WHOLE_ROW);
    assert_eq!(session.run(&update), first);
    // What the page warns of.
    session.run("CREATE OR REPLACE FUNCTION mask_whole_row() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN luhn_scrub_value(NEW); END'");
    assert_ne!(session.run(&update), first);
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
    let mut session = with_triggers(&server, &[REFUSE]);
    session.run("INSERT INTO tickets VALUES ('paid')");
    let dump = succeed(server.tool("pg_dump").args(["--data-only", "d"]));
    server.psql("d", dump.as_bytes());
    assert_eq!(session.run("SELECT count(*) FROM tickets"), "2");
}

#[test]
fn a_refused_row_reaches_the_log_only_as_a_literal() {
    let server = Server::start();
    let mut session = with_triggers(&server, &[REFUSE]);
    let error = session.0.execute("INSERT INTO tickets VALUES ($1)", &[&CARDS[0]]).unwrap_err();
    assert_eq!(error.code().unwrap().code(), "23514");
    let log = server.log();
    assert!(
        log.contains("4242424242424242") && log.contains("($1)") && !log.contains(CARDS[0]),
        "{log}"
    );
}

#[test]
fn the_statements_for_a_whole_audit_can_be_run_in_their_order() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(
        "CREATE TABLE z AS SELECT '4242424242424242' AS note; CREATE VIEW y AS TABLE z;
         CREATE MATERIALIZED VIEW d AS TABLE y; CREATE VIEW x AS TABLE d; CREATE VIEW w AS TABLE x;
         CREATE MATERIALIZED VIEW c AS TABLE w; CREATE MATERIALIZED VIEW b AS TABLE c UNION ALL TABLE z;
         CREATE FUNCTION f() RETURNS text LANGUAGE sql AS 'TABLE public.z'; CREATE MATERIALIZED VIEW a AS SELECT f();
         CREATE VIEW circle AS SELECT 1 AS n; CREATE MATERIALIZED VIEW e AS TABLE circle;
         CREATE VIEW back AS TABLE circle; CREATE OR REPLACE VIEW circle AS TABLE back",
    );
    let script = docs::recipe("Clean up").script().replace("luhn_audit('tickets')", "luhn_audit()");
    let statement =
        script.lines().find(|line| line.contains("luhn_scrub_sql") && line.ends_with(r"\gexec"));
    assert_eq!(session.run("SELECT count(*) FROM luhn_audit()"), "5");
    assert_eq!(server.psql("d", statement.unwrap().as_bytes()), "");
    assert_eq!(session.run("SELECT count(*) FROM luhn_audit()"), "0");
}
