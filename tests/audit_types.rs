//! `luhn_audit` reads every type that can hold a card, or says that it cannot.

use crate::audit::{AUDIT, CARD, direct};
use crate::server::{Server, skipped};

/// A type, a value with a card, and one without.
type Column = (&'static str, &'static str, &'static str);

#[test]
fn every_type_that_can_hold_a_card_is_read() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(
        "CREATE DOMAIN note AS text; CREATE DOMAIN notes AS note[];
         CREATE TYPE pair AS (gone text, n integer, raw bytea, more json[]); ALTER TYPE pair DROP ATTRIBUTE gone;
         CREATE TYPE floats AS RANGE (SUBTYPE = float8);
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
        ("floats", "[0.5,4242424242424242)", "[0.4242424242424242,4242424242424242420)"),
        ("path", "((1,4242424242424242))", "((0.4242424242424242,1))"),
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
fn the_types_of_contrib_that_are_trusted_show_what_they_hold() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    for extension in ["citext", "cube", "intarray", "isn", "ltree", "seg"] {
        session.run(&format!("CREATE EXTENSION {extension}"));
    }
    session.run("CREATE TYPE paths AS RANGE (SUBTYPE = ltree)");
    for (its_type, value, verdict) in [
        ("citext", "Visa 4242 4242 4242 4242", "t"),
        ("ltree", "orders.12.4242424242424242", "t"),
        ("ltree", "12.4012.8888.8888.1881.paid", "t"),
        ("ltree", "orders.12.4242424242424243", "f"),
        ("paths", "[12.4242424242424242,)", "t"),
        ("lquery", "*.12.4242424242424242|a", "t"),
        ("ltxtquery", "a & !4242424242424242", "t"),
        ("cube", "(1, 4242424242424242)", "t"),
        ("cube", "(0.4242424242424242)", "f"),
        // These have no room for a card, and must not be taken for types that hide one.
        ("seg", "4242.42 .. 4242.43", "f"),
        ("query_int", "42424242 & 42424242", "f"),
        ("ean13", "4006381333931", "f"),
        ("isbn", "0-393-04002-X", "f"),
        ("isbn13", "978-0-393-04002-9", "f"),
        ("ismn", "M-47998-000-?", "f"),
        ("ismn13", "979-0-47998-000-?", "f"),
        ("issn", "1436-4522", "f"),
        ("issn13", "977-1436-452-00-8", "f"),
        ("upc", "036000291452", "f"),
    ] {
        let query = format!("SELECT luhn_audit_value('{value}'::{its_type})");
        assert_eq!(session.run(&query), verdict, "{query}");
    }
}

#[test]
fn a_range_whose_difference_is_in_sql_is_read_in_a_new_session() {
    let server = Server::start();
    server.database("d", "UTF8").run(&format!(
        "CREATE FUNCTION distance(a bigint, b bigint) RETURNS float8 IMMUTABLE LANGUAGE sql AS 'SELECT (a - b)::float8';
         CREATE TYPE span AS RANGE (SUBTYPE = bigint, SUBTYPE_DIFF = distance);
         CREATE TABLE t AS SELECT '{CARD}' AS n, span(1, {CARD}) AS s, ARRAY[span(1, 2)] AS list"
    ));
    let expected = "t|n|1|1|NULL\nt|s|1|1|NULL";
    assert_eq!(server.connect("d").run(AUDIT), expected);
    server.connect("d").run(&direct("t"));
    assert_eq!(server.connect("d").run(AUDIT), expected);
}

#[test]
fn a_row_of_many_types_is_read() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let fields: Vec<_> =
        (0..100).rev().map(|at| format!("'{}'::d{at}", if at == 0 { CARD } else { "" })).collect();
    (0..100).for_each(|at| drop(session.run(&format!("CREATE DOMAIN d{at} AS text"))));
    let row = format!("ROW({})", fields.join(", "));
    let verdicts =
        format!("SELECT luhn_audit_value({row}), luhn_audit_value(luhn_scrub_value({row}))");
    assert_eq!(session.run(&verdicts), "t|f");
}

#[test]
fn coordinates_are_passed_over() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    if session.outcome("CREATE EXTENSION postgis").starts_with("ERROR") {
        skipped("the real PostGIS, which is not installed: types of the same names stand in");
        for name in ["geometry", "geography"] {
            session.run(&format!(
                "CREATE TYPE {name};
                 CREATE FUNCTION {name}_in(cstring) RETURNS {name} LANGUAGE internal STRICT AS 'byteain';
                 CREATE FUNCTION {name}_out({name}) RETURNS cstring LANGUAGE internal STRICT AS 'byteaout';
                 CREATE TYPE {name} (INPUT = {name}_in, OUTPUT = {name}_out, LIKE = bytea)"
            ));
        }
    }
    session.run(&format!(
        "CREATE SCHEMA mine; CREATE DOMAIN mine.geometry AS text;
         CREATE TABLE t (a geometry, b geography, list geometry[], own mine.geometry);
         INSERT INTO t SELECT 'POINT(1 2)', 'POINT(1 2)', ARRAY['POINT(1 2)'::geometry], '{CARD}' FROM generate_series(1, 9);
         ANALYZE"
    ));
    assert_eq!(session.run(AUDIT), "t|own|9|9|NULL");
    assert_eq!(session.run("SELECT count(skipped) FROM luhn_audit('pg_statistic')"), "0");
    assert_eq!(
        session.run("SELECT count(*) FROM t WHERE NOT luhn_audit_value(luhn_scrub_value(t))"),
        "9"
    );
}
