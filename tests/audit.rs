//! `luhn_audit` reads all that it can, and names the rest.

use std::fs;

use crate::server::{Server, succeed};

pub const AUDIT: &str = "SELECT * FROM luhn_audit()";
pub const CARD: &str = "4242424242424242";

/// An index that makes the planner call a user's function, so that `table` is read without it.
pub fn direct(table: &str) -> String {
    format!(
        "CREATE OR REPLACE FUNCTION yes() RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN true; END';
         CREATE INDEX ON {table} ((1)) WHERE yes()"
    )
}

#[test]
fn a_target_brings_its_partitions_and_each_is_read_once() {
    let server = Server::start();
    let mut session = server.database("d", "LATIN1");
    session.run(&format!(
        r#"CREATE SCHEMA "Så ""x"""; ALTER EXTENSION luhn SET SCHEMA "Så ""x"""; SET search_path = public, "Så ""x""";
           CREATE TABLE p (k integer, "Nöt; --" text) PARTITION BY LIST (k);
           CREATE TABLE p1 PARTITION OF p FOR VALUES IN (1);
           CREATE TABLE p2 PARTITION OF p DEFAULT PARTITION BY LIST (k); CREATE TABLE "Så ""x""".ü PARTITION OF p2 DEFAULT;
           INSERT INTO p VALUES (1, '{CARD}'), (1, ''), (2, '{CARD}');
           CREATE TABLE q AS SELECT '{CARD}' AS a, {CARD} AS b; CREATE TABLE r () INHERITS (q); INSERT INTO r TABLE q;
           CREATE VIEW v AS TABLE q; CREATE TABLE empty ()"#
    ));
    let partitions = "\"ü\"|Nöt; --|1|1|NULL\np1|Nöt; --|2|1|NULL";
    assert_eq!(session.run("SELECT * FROM luhn_audit('p')"), partitions);
    assert_eq!(
        session.run("SELECT * FROM luhn_audit('v')"),
        "v|NULL|NULL|NULL|not a table or materialized view"
    );
    let scans = "SELECT pg_stat_get_xact_numscans('q'::regclass)";
    let output = session.run(&format!(
        "BEGIN READ ONLY; {scans}; SELECT count(*) FROM luhn_audit('q'); {scans};
         SELECT count(*) FROM pg_locks WHERE relation >= 16384; COMMIT"
    ));
    let numbers: Vec<u32> = output.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(numbers[1..], [4, numbers[0] + 1, 0]);
}

#[test]
fn what_cannot_be_read_is_named_and_stops_nothing() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(&format!(
        "CREATE ROLE clerk; CREATE SCHEMA closed;
         CREATE TABLE z AS SELECT '{CARD}' AS n; CREATE TABLE closed.t AS TABLE z; CREATE TABLE secret AS TABLE z;
         CREATE TABLE part AS SELECT n, n AS hidden FROM z;
         CREATE TABLE policed AS TABLE z; ALTER TABLE policed ENABLE ROW LEVEL SECURITY;
         CREATE MATERIALIZED VIEW m AS TABLE z; CREATE MATERIALIZED VIEW m_empty AS TABLE z WITH NO DATA;
         CREATE FOREIGN DATA WRAPPER w; CREATE SERVER s FOREIGN DATA WRAPPER w; CREATE FOREIGN TABLE f (n text) SERVER s;
         CREATE TABLE locked AS TABLE z;
         GRANT SELECT ON z, closed.t, policed, m, m_empty, f, locked TO clerk; GRANT SELECT (n) ON part TO clerk;
         SET ROLE clerk; SET lock_timeout = '50ms'"
    ));
    let mut other = server.connect("d");
    other.run("CREATE TEMP TABLE temp (n text)");
    other.run("BEGIN; LOCK locked");
    let report = r"SELECT regexp_replace(relation::text, '_\d+', ''), attribute, rows_with_cards, skipped FROM luhn_audit()";
    assert_eq!(
        session.run(report).lines().collect::<Vec<_>>(),
        [
            "closed.t|NULL|NULL|no privilege",
            "pg_temp.temp|NULL|NULL|temporary table of another session",
            "f|NULL|NULL|foreign table",
            "locked|NULL|NULL|locked for longer than lock_timeout",
            "part|hidden|NULL|no privilege",
            "part|n|1|NULL",
            "policed|NULL|NULL|row security would hide rows",
            "secret|NULL|NULL|no privilege",
            "z|n|1|NULL",
            "m|n|1|NULL",
            "m_empty|NULL|NULL|not populated",
        ]
    );
    session.run("RESET lock_timeout; SET statement_timeout = '100ms'");
    assert_eq!(session.outcome(AUDIT), "ERROR 57014");
}

#[test]
fn it_waits_for_no_table_that_it_will_not_read() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(
        "CREATE ROLE clerk; CREATE TABLE secret (n text); CREATE TABLE small (n integer);
         GRANT SELECT ON small TO clerk; SET statement_timeout = '20s'",
    );
    let mut other = server.connect("d");
    other.run("CREATE TEMP TABLE temp (n text)");
    other.run("BEGIN; LOCK temp, small");
    let reasons = "SELECT skipped FROM luhn_audit()";
    assert_eq!(session.run(reasons), "temporary table of another session");
    other.run("LOCK secret");
    session.run("SET ROLE clerk");
    assert_eq!(session.run(reasons), "temporary table of another session\nno privilege");
}

fn standby_of(primary: &Server) -> Server {
    let standby = Server::start();
    standby.pg_ctl("stop");
    primary.pg_ctl("stop");
    let data = standby.directory.join("data");
    let settings = fs::read(data.join("postgresql.conf")).unwrap();
    fs::remove_dir_all(&data).unwrap();
    succeed(primary.command("cp").arg("-a").arg("data").arg(&data));
    fs::write(data.join("postgresql.conf"), settings).unwrap();
    succeed(standby.command("touch").arg("data/standby.signal"));
    standby.pg_ctl("start");
    standby
}

#[test]
fn it_runs_on_a_standby() {
    let primary = Server::start();
    primary
        .database("d", "UTF8")
        .run(&format!("CREATE TABLE t AS SELECT {CARD} AS n; CREATE UNLOGGED TABLE u AS TABLE t"));
    let standby = standby_of(&primary);
    assert_eq!(
        standby.connect("d").run(AUDIT),
        "t|n|1|1|NULL\nu|NULL|NULL|NULL|unlogged table on a standby"
    );
}

#[test]
fn workers_do_the_scan_where_postgresql_would_use_them() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(
        r#"CREATE TABLE t AS SELECT luhn_fake('card', n) AS n, '"\u0000"'::json AS j FROM generate_series(1, 20000) AS n;
           SET parallel_setup_cost = 0; SET min_parallel_table_scan_size = 0; SET parallel_leader_participation = off"#,
    );
    // This session's own count of the rows that it has read does not move.
    let read_here = "SELECT pg_stat_get_xact_tuples_returned('t'::regclass)";
    let output = session.run(&format!("{read_here}; {AUDIT}; {read_here}"));
    assert_eq!(output, "0\nt|n|20000|20000|NULL\n0");
}

#[test]
fn the_widest_table_is_read() {
    let server = Server::start();
    let columns: Vec<_> = (0..1600).map(|at| format!("c{at} text")).collect();
    let script = format!(
        "CREATE TABLE t ({}); INSERT INTO t (c1599) VALUES ('{CARD}'); {AUDIT}",
        columns.join(", ")
    );
    assert_eq!(server.database("d", "UTF8").run(&script), "t|c1599|1|1|NULL");
}

#[test]
fn a_virtual_column_is_named_and_not_computed() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(&format!("CREATE TABLE t (n text, v text GENERATED ALWAYS AS (n || '') VIRTUAL); INSERT INTO t VALUES ('{CARD}')"));
    assert_eq!(session.run(AUDIT), "t|v|NULL|NULL|virtual generated column\nt|n|1|1|NULL");
}

#[test]
fn the_catalogs_are_left_out_by_what_they_are_and_not_by_their_schema() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(&format!(
        "CREATE TABLE information_schema.mine AS SELECT '{CARD}' AS n;
         COMMENT ON TABLE information_schema.mine IS '{CARD}'"
    ));
    let found =
        "SELECT relation = 'information_schema.mine'::regclass, rows_with_cards FROM luhn_audit()";
    assert_eq!(session.run(found), "t|1");
    assert_eq!(session.run(&format!("SET quote_all_identifiers = on; {found}")), "t|1");
}

#[test]
fn a_table_whose_file_is_lost_is_named_with_the_error() {
    let server = Server::start();
    let file = server.database("d", "UTF8").run(&format!(
        "CREATE TABLE lost AS SELECT '{CARD}' AS n; CREATE TABLE whole AS TABLE lost;
         CHECKPOINT; SELECT pg_relation_filepath('lost')"
    ));
    fs::remove_file(server.directory.join("data").join(file)).unwrap();
    assert_eq!(
        server.connect("d").run(AUDIT),
        "lost|NULL|NULL|NULL|reading it failed with ERRCODE_UNDEFINED_FILE\nwhole|n|1|1|NULL"
    );
}

#[test]
fn a_cancelled_audit_raises_the_servers_own_error() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run("CREATE TABLE t (n text); SET statement_timeout = '200ms'");
    let mut other = server.connect("d");
    other.run("BEGIN; LOCK t");
    // More rounds than the server's stack of errors has places.
    for _ in 0..7 {
        let error = session.0.simple_query(AUDIT).unwrap_err();
        let error = error.as_db_error().unwrap();
        assert_eq!(error.code().code(), "57014");
        assert_eq!(error.message(), "canceling statement due to statement timeout");
        assert_eq!(error.routine(), Some("ProcessInterrupts"));
    }
}

#[test]
fn any_number_of_tables_may_fail() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let mut other = server.connect("d");
    let tables: Vec<_> = (0..20).map(|at| format!("t{at}")).collect();
    tables.iter().for_each(|table| drop(session.run(&format!("CREATE TABLE {table} (n text)"))));
    other.run(&format!("BEGIN; LOCK {}", tables.join(", ")));
    let reasons = "SET lock_timeout = 1; SELECT skipped, count(*) FROM luhn_audit() GROUP BY 1";
    assert_eq!(session.run(reasons), "locked for longer than lock_timeout|20");
}

#[test]
fn the_widest_table_is_read_with_and_without_workers() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    // A value of this type may be in doubt, so each column takes the most counts.
    let columns: Vec<_> = (1..=1600).map(|at| format!("c{at} pair")).collect();
    session.run(&format!(
        "CREATE TYPE span AS RANGE (SUBTYPE = bytea); CREATE TYPE pair AS (n text, s span); CREATE TABLE t ({});
         INSERT INTO t (c1, c551, c1600) VALUES ('({CARD},)', '(,empty)', '({CARD},)'), (NULL, NULL, NULL)",
        columns.join(", ")
    ));
    let expected =
        "t|c1|2|1|NULL\nt|c551|NULL|NULL|a type that may hide what it holds\nt|c1600|2|1|NULL";
    assert_eq!(session.run(AUDIT), expected);
    session.run("SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; ALTER TABLE t SET (parallel_workers = 1)");
    assert_eq!(session.run(AUDIT), expected);
}

#[test]
fn without_its_function_in_the_extension_the_audit_says_what_is_missing() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run("ALTER EXTENSION luhn DROP FUNCTION luhn_audit_value");
    let error = session.error("SELECT * FROM luhn_audit()");
    assert!(error.starts_with("55000 ERROR: luhn_audit_value() is not installed"), "{error}");
}
