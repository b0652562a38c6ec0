//! Types that are built on each other, and rows whose layout may have changed since they were stored.

use crate::audit::{AUDIT, CARD};
use crate::server::{Server, skipped};

/// If the work doubled with each level, this would never end.
#[test]
fn each_type_is_looked_up_once_however_deeply_it_is_nested() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    // PostgreSQL's own checks of a row's fields double with each level, so those get their types afterwards.
    session.run("CREATE DOMAIN list0 AS text; CREATE TYPE pair0 AS (a text)");
    for level in 1..=60 {
        let below = level - 1;
        session.run(&format!(
            "CREATE DOMAIN list{level} AS list{below}[]; CREATE TYPE pair{level} AS (a text, b text)"
        ));
    }
    session.run(&format!("CREATE TABLE t (list list60, pair pair60, n text); INSERT INTO t VALUES ('{{}}', '(,)', '{CARD}')"));
    session.run(
        "UPDATE pg_attribute SET atttypid = ('pair' || substr(relname, 5)::integer - 1)::regtype, attalign = 'd', attcollation = 0
         FROM pg_class WHERE pg_class.oid = attrelid AND relname ~ '^pair[1-9]' AND attnum > 0",
    );
    let mut session = server.connect("d");
    assert_eq!(session.run(AUDIT), "t|n|1|1|NULL");
    let statements =
        "SELECT luhn_scrub_sql('t', 'list') ^@ 'UPDATE', luhn_scrub_sql('t', 'pair') ^@ 'UPDATE'";
    assert_eq!(session.run(statements), "t|t");
    assert_eq!(session.run("SELECT luhn_scrub_value(t) FROM t"), r#"({},"(,)",XXXXXXXXXXXX4242)"#);
}

const IN_DOUBT: &str = "NULL|a type that may hide what it holds";

fn audit(table: &str) -> String {
    format!("SELECT attribute, rows_with_cards, skipped FROM luhn_audit('{table}')")
}

#[test]
fn an_anonymous_record_of_another_session_is_searched_as_bytes() {
    let server = Server::start();
    if server.major() < 14 {
        return skipped("statistics on a record: they need PostgreSQL 14");
    }
    for (database, field, found) in
        [("clean", "x", IN_DOUBT), ("dirty", &format!(" {CARD} "), "1|NULL")]
    {
        server.database(database, "UTF8").run(&format!(
            "CREATE TABLE t AS SELECT 2000000000 a, 2000000000 b FROM generate_series(1, 100);
             CREATE STATISTICS s ON (ROW(a, '{field}'::name, 1::bigint, 1::bigint, b)) FROM t; ANALYZE t"
        ));
        let mut session = server.connect(database);
        assert_eq!(session.run(&audit("pg_statistic_ext_data")), format!("stxdexpr|{found}"));
        let unchanged =
            "SELECT pg_column_size(luhn_scrub_value(stxdexpr)) > 0 FROM pg_statistic_ext_data";
        assert_eq!(session.run(unchanged), "t");
    }
}

#[test]
fn a_stored_row_whose_type_has_changed_is_never_opened() {
    let server = Server::start();
    let keeps = [
        ("CREATE TABLE s (c # DEFAULT @); CREATE TABLE keep AS SELECT adbin AS kept FROM pg_attrdef; DROP TABLE s", "keep"),
        ("CREATE VIEW s AS SELECT @ IS NULL;
          CREATE TABLE keep AS SELECT ev_action AS kept FROM pg_rewrite WHERE ev_class = 's'::regclass; DROP VIEW s", "keep"),
        ("CREATE TABLE s AS SELECT 1 AS k, @ AS c FROM generate_series(1, 100); CREATE STATISTICS m (mcv) ON k, c FROM s;
          ANALYZE s; CREATE TABLE keep AS SELECT stxdmcv AS kept FROM pg_statistic_ext_data; DROP TABLE s", "keep"),
        // As the samples of a foreign table do, these outlive the change.
        ("CREATE TABLE s AS SELECT @ AS c FROM generate_series(1, 100); ANALYZE s;
          UPDATE pg_statistic SET starelid = 1 WHERE starelid = 's'::regclass; DROP TABLE s", "pg_statistic"),
    ];
    let values = [
        ("p", "'(2147483644,)'"),
        ("p[]", r#"'{"(2147483644,)"}'"#),
        ("wrapped", "'(2147483644,)'"),
        ("span", r#"'["(2147483644,)",)'"#),
    ];
    server.database("fresh", "UTF8").run(
        "CREATE TYPE p AS (a int8, note text); CREATE DOMAIN wrapped AS p; CREATE TYPE span AS RANGE (SUBTYPE = p)",
    );
    for (keep, table) in keeps {
        for (its_type, value) in values {
            // A range has no samples of its own values.
            if (its_type, table) == ("span", "pg_statistic") {
                continue;
            }
            for (note, found) in [("", IN_DOUBT), (&format!(" {CARD} "), "1|NULL")] {
                let value = value.replacen(",)", &format!(",{note})"), 1);
                let keep =
                    keep.replace('#', its_type).replace('@', &format!("{value}::{its_type}"));
                let mut session = server.connect("fresh");
                session.run(&format!("BEGIN; {keep}"));
                if let Err(error) =
                    session.0.batch_execute("ALTER TYPE p ALTER ATTRIBUTE a TYPE text")
                {
                    let message = error.as_db_error().unwrap().message();
                    assert!(message.starts_with("cannot alter type"), "{keep}: {message}");
                    skipped(&format!(
                        "a stale {its_type} in {table}: this PostgreSQL keeps its type from changing"
                    ));
                    continue;
                }
                let findings = session.run(&audit(table));
                assert!(
                    findings.lines().next().is_some_and(|it| it.ends_with(found)),
                    "{keep}: {findings}"
                );
            }
        }
    }
}
