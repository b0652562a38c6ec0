//! The statements of `luhn_scrub_sql` take the cards out, and change nothing else.

use crate::server::{Server, Session, skipped, succeed};

/// In the values below, `@` is the card as it is at first, and then as it is masked.
const CARD: [&str; 2] = ["4012888888881881", "XXXXXXXXXXXX1881"];

const TYPES: &str = r#"
    CREATE SCHEMA "Ext s"; ALTER EXTENSION luhn SET SCHEMA "Ext s"; CREATE SCHEMA "h s"; SET search_path = public, "Ext s", "h s";
    CREATE EXTENSION hstore SCHEMA "h s"; CREATE EXTENSION citext SCHEMA "h s";
    CREATE DOMAIN note AS varchar(40) CHECK (VALUE <> ''); CREATE DOMAIN notes AS note[]; CREATE DOMAIN document AS json;
    CREATE TYPE pair AS (gone text, id bigint, "Nö te" note, list text[], at date); ALTER TYPE pair DROP ATTRIBUTE gone;
    CREATE DOMAIN checked AS pair CHECK ((VALUE).id > 0); CREATE DOMAIN words AS tsvector; CREATE DOMAIN tags AS hstore;
    CREATE TYPE deep AS (pairs pair[], j jsonb, h tags, v words)"#;

/// A type, a value with a card, what it becomes if that is more than the mask, and a value without one.
const COLUMNS: &[[&str; 4]] = &[
    ["text", "é @ x", "", " 4242 "],
    ["varchar(20)", "@", "", "x"],
    ["char(20)", " @", "", "x"],
    ["name", "@", "", "x"],
    ["citext", "Aa @", "", "Aa"],
    ["note", "@", "", "x"],
    ["xml", "<a  b='@'/> @ &amp;", "", "<a  />"],
    ["jsonb", r#"{"a": ["@", 1.10]}"#, "", "1.10"],
    [
        "json",
        r#" {"b" : "\u0000 \"@\"", "b": [1e999999, -0, true], "@": null} "#,
        "",
        r#"{ "a":1,"a":"\u0000" }"#,
    ],
    [
        "json",
        r#"[4012888888881881, 4.012888888881881e15, "\u0034012888888881881"]"#,
        r#"["@", "@", "@"]"#,
        "[ ]",
    ],
    ["document", r#"{"4000000000041881": 1, "@": 2}"#, r#"{"@": 1, "@ (2)": 2}"#, "null"],
    [
        "hstore",
        "4000000000041881=>a, @=>NULL, card=>@",
        r#"@=>a, "@ (2)"=>NULL, card=>@"#,
        "card=>4242424242424242abc",
    ],
    [
        "tsvector",
        "pay:1A 4012:2 -8888:3,4 -1881:5 in:6 2026:7 @:9",
        "pay:1A in:6 2026:7",
        "4012:1 8888:2",
    ],
    ["text[]", r#"[0:1][-1:0]={{"a \"@\"",NULL},{"NULL",""}}"#, "", "[5:5]={NULL}"],
    ["char(17)[]", "{@,NULL}", "", "{}"],
    ["notes", "[2:3]={@,x}", "", "{x}"],
    ["notes[]", r#"{"[2:3]={@,x}",NULL,"{}"}"#, "", "{}"],
    ["json[]", r#"{"[ \"@\" ]","{ }",NULL}"#, "", r#"{"{ }"}"#],
    ["pair", r#"(7,@,"[3:3][1:2]={{""100% @"",NULL}}",2026-01-02)"#, "", "(,,,)"],
    ["checked", "(7,,{@},)", "", "(1,,,)"],
    ["pair[]", r#"[0:2]={"(1,@,{},)",NULL,"(,,,)"}"#, "", "{NULL}"],
    [
        "deep",
        r#"("{NULL,""(1,x,{@},)""}","""@""",a=>@,"a:1 @:2")"#,
        r#"("{NULL,""(1,x,{@},)""}","""@""",a=>@,a:1)"#,
        r#"(,,"",)"#,
    ],
];

/// Functions and operators that would spoil a statement that looked for them in `search_path`.
const TRAPS: &str = "
    CREATE SCHEMA trap; CREATE DOMAIN trap.text AS integer; CREATE DOMAIN trap.json AS integer;
    CREATE FUNCTION trap.fail(pg_catalog.text, pg_catalog.text) RETURNS boolean LANGUAGE sql AS 'SELECT 1 / 0 = 1';
    CREATE OPERATOR trap.= (LEFTARG = pg_catalog.text, RIGHTARG = pg_catalog.text, FUNCTION = trap.fail);
    CREATE OPERATOR trap.<> (LEFTARG = pg_catalog.text, RIGHTARG = pg_catalog.text, FUNCTION = trap.fail);
    CREATE FUNCTION trap.unnest(anyarray) RETURNS integer LANGUAGE sql AS 'SELECT 1 / 0'";

/// A database with every column, as it is before the clean-up or after.
fn fill(server: &Server, name: &str, is_clean: bool) -> Session {
    let mut session = server.database(name, "LATIN1");
    session.run(TYPES);
    session.run(TRAPS);
    let has_xml = session.has_xml();
    if !has_xml {
        skipped("cleaning xml: this PostgreSQL lacks it");
    }
    session.run("CREATE TABLE \"t\n--\" (k integer PRIMARY KEY); INSERT INTO \"t\n--\" VALUES (1), (2), (3)");
    for (at, [kind, dirty, cleaned, clean]) in
        COLUMNS.iter().enumerate().filter(|(_, column)| has_xml || column[0] != "xml")
    {
        let value = if is_clean && !cleaned.is_empty() { cleaned } else { dirty };
        let value = value.replace('@', CARD[usize::from(is_clean)]);
        session.run(&format!(
            "ALTER TABLE \"t\n--\" ADD \"ç{at}\n'\" {kind};
             UPDATE \"t\n--\" SET \"ç{at}\n'\" = CASE k WHEN 1 THEN $${value}$$ WHEN 2 THEN $${clean}$$ END::{kind}"
        ));
    }
    session.run("CLUSTER \"t\n--\" USING \"t\n--_pkey\"");
    session
}

fn dump(server: &Server, database: &str) -> Vec<String> {
    let dump = succeed(server.tool("pg_dump").args(["-E", "UTF8", database]));
    let mut lines: Vec<_> =
        dump.lines().filter(|line| !line.contains("restrict ")).map(str::to_owned).collect();
    lines.sort();
    lines
}

#[test]
fn a_dump_shows_that_the_cards_are_gone_and_nothing_else_changed() {
    let server = Server::start();
    fill(&server, "expected", true);
    let mut session = fill(&server, "d", false);
    let untouched = "SELECT ctid FROM public.\"t\n--\" WHERE k > 1";
    let before = session.run(untouched);
    let script = r#"\encoding UTF8
        SET search_path = trap, pg_catalog; SET xmloption = document;
        SELECT "Ext s".luhn_scrub_sql(relation, attribute) FROM "Ext s".luhn_audit() WHERE rows_with_cards > 0 \gexec"#;
    assert_eq!(server.psql("d", script.as_bytes()), "");
    assert_eq!(session.run("SELECT * FROM luhn_audit()"), "");
    assert_eq!(session.run(untouched), before);
    let (actual, expected) = (dump(&server, "d"), dump(&server, "expected"));
    assert_eq!(actual.len(), expected.len());
    for (actual, expected) in actual.iter().zip(expected) {
        assert_eq!(
            actual.split('\t').collect::<Vec<_>>(),
            expected.split('\t').collect::<Vec<_>>()
        );
    }
}

#[test]
fn what_it_cannot_clean_gets_a_comment_that_stays_one() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(
        "CREATE TYPE label AS ENUM ('a'); CREATE TYPE numbers AS (a bigint, b date);
         CREATE TABLE \"t\nSELECT 1; --\" (\"n\rSELECT 2; --\" bigint, b bytea, ns numeric[], l label, r numbers, q tsquery,
             i integer, note text, g text GENERATED ALWAYS AS (note) STORED);
         CREATE VIEW v AS SELECT 'x'::text AS note",
    );
    let statements = session.run(
        "SELECT luhn_scrub_sql(attrelid, attname) FROM pg_attribute JOIN pg_class ON oid = attrelid
         WHERE attnum > 0 AND (relname ~ '^t\n' AND attname <> 'note' OR relname = 'v' OR attname = 'prosrc')
         ORDER BY attrelid, attnum",
    );
    let table = r#"-- public."t\nSELECT 1; --""#;
    let by_hand = "this type cannot take a mask. \
                   Where luhn_audit_value is true of it, set it to NULL or change it by hand.";
    let mut expected = vec![
        "-- pg_catalog.pg_proc.prosrc: this is a catalog. Change or drop the object that holds the card.".to_owned(),
    ];
    let columns = [r#""n\rSELECT 2; --""#, "b", "ns", "l", "r", "q"];
    expected.extend(columns.map(|column| format!("{table}.{column}: {by_hand}")));
    expected.extend([
        format!("{table}.i: this type cannot hold a card."),
        format!("{table}.g: this column is generated. Clean those that it is computed from."),
        "-- public.v.note: this is no table. Clean the one that holds its rows.".to_owned(),
    ]);
    assert_eq!(statements.lines().collect::<Vec<_>>(), expected);
    assert_eq!(session.run(&statements), "");
}

#[test]
fn it_follows_the_audit_through_children_and_checks_its_arguments() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(
        "CREATE TABLE parent (n text); CREATE TABLE child () INHERITS (parent); CREATE TABLE p (n text) PARTITION BY HASH (n);
         CREATE MATERIALIZED VIEW m AS TABLE child",
    );
    let mut statement =
        |arguments: &str| session.outcome(&format!("SELECT luhn_scrub_sql({arguments})"));
    assert_eq!(
        statement("'parent', 'n', 6, 2, '#'"),
        "UPDATE ONLY public.parent AS t SET n = public.luhn_scrub(t.n, 6, 2, '#')\nWHERE public.luhn_audit_value(value => t.n)\n\
         /* This leaves the rows of its children or chunks. Each needs a statement of its own. */"
    );
    assert_eq!(
        statement("'p', 'n'"),
        "UPDATE public.p AS t SET n = public.luhn_scrub(t.n, 0, 4, 'X')\nWHERE public.luhn_audit_value(value => t.n)"
    );
    assert_eq!(statement("'m', 'n'"), "REFRESH MATERIALIZED VIEW public.m");
    for (arguments, outcome) in [
        ("'m', 'n', 9", "ERROR 22023"),
        ("'m', 'n', mask => '?'", "ERROR 22023"),
        ("'m', 'ctid'", "ERROR 42703"),
        ("0, 'n'", "ERROR 42P01"),
        ("'m', NULL", "NULL"),
    ] {
        assert_eq!(statement(arguments), outcome, "{arguments}");
    }
}

#[test]
fn before_the_update_it_cleans_text_and_jsonb_and_names_the_update_for_the_rest() {
    let server = Server::start();
    let mut session = server.connect("postgres");
    session.run(&format!(
        "CREATE EXTENSION luhn VERSION '0.4.0'; CREATE TYPE pair AS (id bigint, note text);
         CREATE TABLE t (a text, b varchar(16), c jsonb, d json, e pair); INSERT INTO t VALUES ({0}, {0}, '{0}', '{0}')",
        CARD[0]
    ));
    for column in ["a", "b", "c"] {
        let statement = session.run(&format!("SELECT luhn_scrub_sql('t', '{column}')"));
        session.run(&statement);
    }
    assert_eq!(session.run("SELECT attribute FROM luhn_audit()"), "d");
    let error = session.error("SELECT luhn_scrub_sql('t', 'd')");
    assert!(
        error.starts_with("55000 ERROR: cleaning this type needs ALTER EXTENSION luhn UPDATE"),
        "{error}"
    );

    session.run("ALTER EXTENSION luhn UPDATE");
    assert_eq!(
        session.run("SELECT luhn_scrub_sql('t', 'd')"),
        "UPDATE public.t AS t SET d = public.luhn_scrub_value(t.d, 0, 4, 'X')\nWHERE public.luhn_audit_value(value => t.d)"
    );
    let statement = session.run("SELECT luhn_scrub_sql('t', 'e')");
    assert!(statement.ends_with(
        "\n/* A field that cannot take a mask stays as it is. Change a card there by hand. */"
    ));
}

#[test]
fn a_function_that_would_take_the_statements_call_is_named_in_its_place() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run("CREATE TABLE t (a json, b varchar, c text); CREATE DOMAIN other AS integer");
    let statements = "SELECT string_agg(left(luhn_scrub_sql('t', name), 2), ' ') FROM unnest('{a,b,c}'::name[]) AS name";
    for (stranger, expected) in [
        ("luhn_audit_value(value json)", "-- UP UP"),
        ("luhn_audit_value(value text)", "UP -- --"),
        ("luhn_audit_value(value anynonarray)", "-- -- --"),
        ("luhn_scrub_value(json, integer, integer, text)", "-- UP UP"),
        ("luhn_scrub(varchar, integer, integer, text)", "UP -- UP"),
        ("luhn_audit_value(value other)", "UP UP UP"),
    ] {
        session.run(&format!(
            "CREATE FUNCTION {stranger} RETURNS boolean LANGUAGE sql AS 'SELECT false'"
        ));
        assert_eq!(session.run(statements), expected, "{stranger}");
        session.run(&format!("DROP FUNCTION {stranger}"));
    }
}
