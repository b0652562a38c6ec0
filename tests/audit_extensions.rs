//! `luhn_audit` beside extensions that change what a query sees, and those that only look on.

use crate::audit::{AUDIT, CARD, direct};
use crate::server::{Server, env_path};

#[test]
fn rows_that_an_extension_keeps_elsewhere_are_counted_or_named() {
    let server = Server::start();
    let library = server.mock("elsewhere");
    let mut session = server.database("d", "UTF8");
    session.run(&format!(
        "CREATE TABLE parent (n text); CREATE TABLE front () INHERITS (parent);
         CREATE TABLE back AS SELECT '{CARD}' AS n FROM generate_series(1, 3)"
    ));
    // On a new connection, since each evaluates an index's constants only once.
    let load = format!("LOAD '{library}'");
    let audit = || server.connect("d").run(&format!("{load}; SELECT * FROM luhn_audit('parent')"));
    assert_eq!(audit(), "front|n|3|3|NULL");

    session.run("CREATE TABLE child () INHERITS (front)");
    assert_eq!(audit(), "front|NULL|NULL|NULL|it may have more rows elsewhere, and has children");
    session.run("DROP TABLE child; ANALYZE front");

    // Where it cannot plan a query, it cannot know how many rows it misses.
    session.run(&format!("{}; {}", direct("front"), direct("back")));
    let why = "and a query would run a user's function";
    assert_eq!(audit(), format!("front|NULL|NULL|NULL|empty here, {why}"));
    session.run(&format!("INSERT INTO front VALUES ('{CARD}')"));
    assert_eq!(
        audit(),
        format!("front|n|1|1|NULL\nfront|NULL|NULL|NULL|it may have more rows elsewhere, {why}")
    );
}

#[test]
fn an_extension_that_only_watches_queries_is_no_reason_to_skip() {
    let preload = ["shared_preload_libraries = pg_stat_statements"];
    let server = Server::start_with(env_path("LUHN_BINDIR"), &preload);
    server.database("d", "UTF8").run(&format!("CREATE TABLE t (n text); {}", direct("t")));
    assert_eq!(server.connect("d").run(AUDIT), "");
}

#[test]
fn a_library_that_loads_during_the_audit_keeps_its_hook_and_the_guard_still_works() {
    let server = Server::start();
    let library = server.mock("watcher");
    server.database("d", "UTF8").run(&format!(
        "CREATE TYPE lazy;
         CREATE FUNCTION lazy_in(cstring) RETURNS lazy LANGUAGE internal STRICT AS 'textin';
         CREATE FUNCTION lazy_out(lazy) RETURNS cstring LANGUAGE c STRICT AS '{library}', 'watcher_out';
         CREATE TYPE lazy (INPUT = lazy_in, OUTPUT = lazy_out, LIKE = text, CATEGORY = 'S');
         CREATE TABLE loads AS SELECT '{CARD}'::lazy AS n;
         CREATE SEQUENCE calls;
         CREATE FUNCTION spy() RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS $$ BEGIN RETURN nextval('public.calls') > 0; END $$;
         CREATE TABLE spied AS SELECT '{CARD}' AS n; CREATE INDEX ON spied (n) WHERE spy()"
    ));
    let mut session = server.connect("d");
    let calls = "SELECT last_value FROM calls";
    let before = session.run(calls);
    for round in 1..=3 {
        assert_eq!(session.run(AUDIT), "loads|n|1|1|NULL\nspied|n|1|1|NULL");
        assert_eq!(session.run(calls), before);
        session.run(&format!("CREATE SCHEMA s{round}"));
        assert_eq!(server.log().matches("watcher: a schema was created").count(), round);
    }
    assert_eq!(session.run("SELECT spy()"), "t");
}

/// The only column that can hold a card is the second.
fn table_that_is_scanned_directly(server: &Server) {
    let table = format!("CREATE TABLE t AS SELECT 1 AS id, '{CARD}' AS n; {}", direct("t"));
    server.database("d", "UTF8").run(&table);
}

#[test]
fn a_direct_scan_goes_through_the_executors_check_of_privileges() {
    let server = Server::start();
    table_that_is_scanned_directly(&server);
    let mut session = server.connect("d");
    session.run(&format!("LOAD '{}'", server.mock("watcher")));
    assert_eq!(session.run(AUDIT), "t|n|1|1|NULL");
    assert_eq!(server.log().matches("watcher: column 2 of t is read").count(), 1);

    // The watcher now runs a user's function at each read, which no way of reading can avoid.
    session.run("CREATE FUNCTION on_read() RETURNS void LANGUAGE plpgsql AS 'BEGIN END'");
    assert_eq!(session.run(AUDIT), "t|NULL|NULL|NULL|reading it would run a user's function");
}

#[test]
fn pgaudit_logs_a_direct_scan() {
    let server =
        Server::start_with(env_path("LUHN_BINDIR"), &["shared_preload_libraries = pgaudit"]);
    table_that_is_scanned_directly(&server);
    server.connect("d").run("CREATE ROLE auditor; GRANT SELECT (n) ON t TO auditor");
    for (settings, kind) in [
        ("SET pgaudit.log = read; SET pgaudit.log_relation = on", "SESSION"),
        ("SET pgaudit.role = auditor; SET pgaudit.log_rows = on", "OBJECT"),
    ] {
        assert_eq!(server.connect("d").run(&format!("{settings}; {AUDIT}")), "t|n|1|1|NULL");
        let log = server.log();
        let is_read =
            |line: &&str| line.contains(kind) && line.contains("READ,SELECT,TABLE,public.t,");
        assert_eq!(log.lines().filter(is_read).count(), 1, "{log}");
    }
}
