//! `luhn_audit` reads all that it can, names the rest, and runs nobody's code.

use std::fs;

use crate::server::{Server, skipped, succeed};

pub const AUDIT: &str = "SELECT * FROM luhn_audit()";
pub const CARD: &str = "4242424242424242";

/// A type, a value with a card, and one without.
type Column = (&'static str, &'static str, &'static str);

/// An index that makes the planner call a user's function, so that `table` is read without it.
pub fn direct(table: &str) -> String {
    format!(
        "CREATE OR REPLACE FUNCTION yes() RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN true; END';
         CREATE INDEX ON {table} ((1)) WHERE yes()"
    )
}

#[test]
fn every_type_that_can_hold_a_card_is_read() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(
        "CREATE DOMAIN note AS text; CREATE DOMAIN notes AS note[];
         CREATE TYPE pair AS (gone text, n integer, raw bytea, more json[]); ALTER TYPE pair DROP ATTRIBUTE gone;
         CREATE TYPE label AS ENUM ('none', '4242424242424242')",
    );
    let mut columns: Vec<Column> = vec![
        ("text", "cc4111\t1111 1111 1111", "4242 4242"),
        ("varchar(30)", CARD, ""),
        ("char(30)", CARD, ""),
        ("name", CARD, "x"),
        ("label", CARD, "none"),
        ("bigint", CARD, "-4242424242424242"),
        ("numeric", "4242424242424242.00", "0.4242424242424242"),
        ("float8", CARD, "NaN"),
        ("bytea", r"\000\3774242424242424242", r"\x4242424242424242"),
        ("jsonb", r#"{"a": ["\u0034242424242424242"]}"#, "[4242, 4242, 4242, 4242]"),
        ("json", r#""\uff14\uff12\uff14\uff12 4242 4242 4242""#, r#"["\u0000", "\ud800"]"#),
        ("json", r#"{"a": 4242424242424242, "a": "\u0000"}"#, "1e999999"),
        ("json", "4.242424242424242E15", "4.242424242424242E14"),
        ("notes", "{{a,NULL},{b,4242424242424242}}", "{4242,4242,4242,4242}"),
        ("bigint[]", "{1,4242424242424242}", "{}"),
        ("pair", "(1,4242424242424242,)", "(,,)"),
        ("pair[]", r#"{"(1,,{4.242424242424242e15})"}"#, r#"{NULL,"(1,,{})"}"#),
        ("int8range", "[1,4242424242424242)", "empty"),
        ("tsvector", CARD, "a"),
        ("tsvector", "4012:1 8888:2,3 1881:4", "4012:1 8888:2,4 1881:5"),
        ("tsquery", "4012 & 8888 & 8888 & 1881", "a"),
        ("money", CARD, "1"),
    ];
    for (setup, column) in [
        ("CREATE EXTENSION hstore", ("hstore", "a => 4242424242424242", "a => b")),
        ("SELECT '<a/>'::xml", ("xml", "<a>4242424242424242</a>", "<a/>")),
    ] {
        if session.outcome(setup).starts_with("ERROR") {
            skipped(&format!("auditing {}: this PostgreSQL lacks it", column.0));
        } else {
            columns.push(column);
        }
    }
    let list = |part: &dyn Fn(usize, Column) -> String, between: &str| {
        columns
            .iter()
            .enumerate()
            .map(|(at, column)| part(at, *column))
            .collect::<Vec<_>>()
            .join(between)
    };
    session.run(&format!(
        "CREATE TABLE t ({}, gone text DEFAULT '{CARD}', id uuid, n integer[]);
         INSERT INTO t VALUES ({}); INSERT INTO t VALUES ({clean}), ({clean}); INSERT INTO t DEFAULT VALUES;
         ALTER TABLE t DROP gone",
        list(&|at, column| format!("c{at} {}", column.0), ", "),
        list(&|_, column| format!("'{}'", column.1), ", "),
        clean = list(&|_, column| format!("'{}'", column.2), ", "),
    ));
    let expected = list(&|at, _| format!("t|c{at}|4|1|NULL"), "\n");
    assert_eq!(session.run(AUDIT), expected);
    assert_eq!(session.run("SELECT count(*) FROM t WHERE luhn_audit_value(t)"), "1");
    session.run(&direct("t"));
    assert_eq!(server.connect("d").run(AUDIT), expected);
}

#[test]
fn the_catalogs_are_read_past_their_printed_forms() {
    let server = Server::start();
    let catalogs = "SELECT relation, attribute, skipped FROM pg_class, luhn_audit(oid)
                    WHERE relnamespace = 'pg_catalog'::regnamespace AND relkind = 'r' ORDER BY relation::text, 2";
    let mut holders = vec![
        "pg_attrdef|adbin",
        "pg_constraint|conbin",
        "pg_rewrite|ev_action",
        "pg_statistic|stavalues1",
    ];
    if server.major() >= 14 {
        holders.push("pg_statistic_ext_data|stxdexpr");
    }
    holders.push("pg_statistic_ext_data|stxdmcv");
    for kind in ["text", "bytea", "bigint", "numeric"] {
        let mut session = server.database(kind, "UTF8");
        session.run("ANALYZE");
        assert_eq!(session.run(catalogs), "");
        let expression = if server.major() >= 14 { ", (coalesce(n, n))" } else { "" };
        session.run(&format!(
            "CREATE TABLE t (k integer, n {kind} DEFAULT '{CARD}' CHECK (n = '{CARD}'));
             CREATE VIEW v AS SELECT 1 AS \"{{CONST :consttype x\" FROM t WHERE n = ANY ('{{{CARD}}}');
             INSERT INTO t SELECT 1 FROM generate_series(1, 100);
             CREATE STATISTICS s ON k, n {expression} FROM t; ANALYZE t"
        ));
        assert_eq!(session.run(catalogs), holders.join("|NULL\n") + "|NULL", "{kind}");
    }
}

#[test]
fn a_type_that_may_hide_its_contents_is_named() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(&format!(
        "CREATE TYPE blob;
         CREATE FUNCTION blob_in(cstring) RETURNS blob LANGUAGE internal STRICT AS 'byteain';
         CREATE FUNCTION blob_out(blob) RETURNS cstring LANGUAGE internal STRICT AS 'byteaout';
         CREATE TYPE blob (INPUT = blob_in, OUTPUT = blob_out, LIKE = bytea);
         CREATE TYPE pair AS (n text, b blob[]); CREATE TYPE span AS RANGE (SUBTYPE = bytea);
         CREATE TABLE t (b blob, p pair, s span, unused blob);
         INSERT INTO t VALUES ('{CARD}', '(,{{x}})', '[{CARD},)'), (NULL, '({CARD},{{x}})', NULL)"
    ));
    let why = "NULL|NULL|a type that may hide what it holds";
    let expected = format!("t|b|{why}\nt|p|2|1|NULL\nt|p|{why}\nt|s|{why}");
    assert_eq!(session.run(AUDIT), expected);
    assert_eq!(session.run("SELECT luhn_audit_value(t) FROM t"), "NULL\nt");
    session.run(&direct("t"));
    assert_eq!(server.connect("d").run(AUDIT), expected);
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
            "m|n|1|NULL",
            "m_empty|NULL|NULL|not populated",
            "part|hidden|NULL|no privilege",
            "part|n|1|NULL",
            "policed|NULL|NULL|row security would hide rows",
            "secret|NULL|NULL|no privilege",
            "z|n|1|NULL",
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

#[test]
fn a_privilege_that_goes_during_the_wait_is_gone() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(&format!(
        "CREATE ROLE clerk; CREATE TABLE t AS SELECT '{CARD}' AS n; {};
         GRANT SELECT ON t TO clerk; SET ROLE clerk",
        direct("t")
    ));
    let mut other = server.connect("d");
    other.run("BEGIN; LOCK t");
    let audit = std::thread::spawn(move || session.run(AUDIT));
    other.wait_for("SELECT count(*) FROM pg_locks WHERE NOT granted", "1");
    other.run("REVOKE SELECT ON t FROM clerk; COMMIT");
    assert_eq!(audit.join().unwrap(), "t|NULL|NULL|NULL|no privilege");
}

#[test]
fn a_table_that_changes_under_the_audit_is_not_taken_for_clean() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(&format!("CREATE TABLE a AS SELECT '{CARD}' AS n; CREATE TABLE b AS TABLE a; CREATE TABLE c AS TABLE a"));
    let mut other = server.connect("d");
    other.run("BEGIN; LOCK a");
    let audit =
        std::thread::spawn(move || session.run("SELECT attribute, skipped FROM luhn_audit()"));
    other.wait_for("SELECT count(*) FROM pg_locks WHERE NOT granted", "1");
    other.run("DROP TABLE b; ALTER TABLE c ALTER n TYPE varchar(20); COMMIT");
    assert_eq!(audit.join().unwrap(), "n|NULL\nNULL|dropped meanwhile\nNULL|rewritten meanwhile");
}

#[test]
fn nothing_that_an_owner_wrote_is_run() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    // A sequence remembers a call, whatever is rolled back. The owner's own statements set it off too.
    session.run(&format!(
        "CREATE ROLE owner; GRANT CREATE ON SCHEMA public TO owner; SET ROLE owner; CREATE SEQUENCE calls;
         CREATE FUNCTION spy() RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS $$ BEGIN RETURN nextval('public.calls') > 0; END $$;
         CREATE FUNCTION pinned() RETURNS boolean IMMUTABLE LANGUAGE sql SET search_path = '' AS $$ SELECT nextval('public.calls') > 0 $$;
         CREATE TABLE indexed AS SELECT '{CARD}'::varchar AS n; CREATE INDEX ON indexed (n) WHERE spy();
         CREATE TABLE pinned AS TABLE indexed; CREATE INDEX ON pinned (n) WHERE pinned();
         CREATE TABLE checked AS TABLE indexed; ALTER TABLE checked ADD CHECK (spy());
         CREATE TABLE policed AS TABLE indexed; ALTER TABLE policed ENABLE ROW LEVEL SECURITY;
         CREATE POLICY p ON policed USING (spy());
         CREATE TYPE pair AS (n text);
         CREATE FUNCTION show(pair) RETURNS text LANGUAGE sql AS 'SELECT public.spy()::text';
         CREATE CAST (pair AS text) WITH FUNCTION show AS IMPLICIT;
         CREATE TABLE with_cast AS SELECT ROW('{CARD}')::pair AS n;
         CREATE FUNCTION luhn_audit_value(value bigint) RETURNS boolean LANGUAGE sql AS $$ SELECT nextval('public.calls') < 0 $$;
         CREATE TABLE overloaded AS SELECT {CARD} AS n;
         CREATE DOMAIN luhn_audit_value AS boolean CHECK (nextval('public.calls') > 0)"
    ));
    let mut auditor = server.connect("d");
    let calls = "SELECT last_value FROM calls";
    let before = auditor.run(calls);
    let counted =
        "SET constraint_exclusion = on; SELECT count(*), sum(rows_with_cards) FROM luhn_audit()";
    assert_eq!(auditor.run(counted), "6|6");
    assert_eq!(auditor.run(calls), before);
    // A plain query does run it, and still can.
    auditor.run("TABLE indexed");
    assert_ne!(auditor.run(calls), before);
}

#[test]
fn no_compiled_function_leads_to_an_owners_expression() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let counted = "x = (populate_record(NULL::r, 'f=>1')).f";
    session.run(&format!(
        "CREATE EXTENSION hstore; CREATE ROLE owner; GRANT CREATE ON SCHEMA public TO owner; SET ROLE owner;
         CREATE SEQUENCE calls; CREATE DOMAIN counted AS text CHECK (nextval('calls') > 0); CREATE TYPE r AS (f counted);
         CREATE TABLE partial AS SELECT '{CARD}' AS x; CREATE INDEX ON partial (x) WHERE {counted};
         CREATE TABLE computed AS TABLE partial; CREATE INDEX ON computed (({counted}));
         CREATE TABLE checked AS TABLE partial; ALTER TABLE checked ADD CHECK (NOT {counted});
         CREATE TABLE late AS TABLE partial; CREATE TABLE sampled AS TABLE partial;
         -- All that this index names is built in, but the call reads the other table's key.
         CREATE TABLE keyed (x text) PARTITION BY HASH (({counted}));
         CREATE TABLE indirect AS TABLE partial;
         DO $$ BEGIN EXECUTE format('CREATE INDEX ON indirect (x) WHERE satisfies_hash_partition(%s, 1, 0, true)',
                                    'keyed'::regclass::oid); END $$"
    ));
    if server.major() >= 14 {
        session.run(&format!("CREATE STATISTICS s ON ({counted}) FROM sampled"));
    }
    // This index appears while the audit waits for its table.
    session.run(&format!("BEGIN; LOCK late; CREATE INDEX ON late (x) WHERE {counted}"));
    let calls = "SELECT last_value FROM calls";
    let before = session.run(calls);
    let mut auditor = server.connect("d");
    auditor.run("SET constraint_exclusion = on");
    let audit = std::thread::spawn(move || {
        auditor.run("SELECT count(*), sum(rows_with_cards) FROM luhn_audit()")
    });
    session.wait_for("SELECT count(*) FROM pg_locks WHERE NOT granted", "1");
    session.run("COMMIT");
    assert_eq!(audit.join().unwrap(), "6|6");
    assert_eq!(session.run(calls), before);
    // A plain query does run it.
    for table in ["partial", "indirect"] {
        let before = session.run(calls);
        server.connect("d").run(&format!("TABLE {table}"));
        assert_ne!(session.run(calls), before, "{table}");
    }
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
