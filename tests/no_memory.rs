//! A lack of memory is an error, wherever it strikes, and our code never restarts the server.

use crate::limits::status;
use crate::server::{Server, Session, env_path, skipped, succeed};

fn kilobytes(session: &mut Session, field: &str) -> u64 {
    session.run(&format!("SELECT {}", status(field))).parse().unwrap()
}

/// A session in `d` whose backend may grow by so much.
fn capped(server: &Server, kilobytes_more: u64) -> Session {
    let mut session = server.connect("d");
    // This loads the library and grows the stack, which the kernel cannot refuse with an error.
    session
        .run("SELECT luhn_valid('0'), (repeat('[', 10000) || repeat(']', 10000))::jsonb IS NULL");
    let cap = kilobytes(&mut session, "VmSize") * 1024 + kilobytes_more * 1000;
    let pid = session.run("SELECT pg_backend_pid()");
    succeed(server.command("prlimit").args(["--pid", &pid, &format!("--as={cap}")]));
    session
}

#[test]
fn huge_input_under_a_memory_cap_gives_an_answer_or_an_error() {
    let server = Server::start();
    server.database("d", "UTF8").run(
        "CREATE TABLE t AS SELECT repeat('9', 64000003) AS digits, repeat('9 ', 32000000) AS grouped,
             to_jsonb(array_fill(repeat('9 ', 32000), '{1000}')) AS document",
    );
    let calls = [
        ("luhn_valid(digits)", "f"),
        ("luhn_check_digit(digits)", "3"),
        ("octet_length(luhn_append(digits))", "64000004"),
        ("luhn_append(grouped)", "ERROR 22P02"),
        ("luhn_normalize(grouped)", "ERROR 54000"),
        ("luhn_valid(grouped, 'card')", "f"),
        ("luhn_append(digits, 'card')", "ERROR 22P02"),
        ("luhn_explain(grouped) ->> 'position'", "2"),
        ("luhn_explain(digits, 'card') ->> 'found'", "64000003"),
        ("luhn_generate(digits, 16, 1)", "ERROR 22023"),
        ("luhn_series(digits, '1')", "ERROR 22023"),
        ("luhn_fake(grouped, 1)", "ERROR 22023"),
        ("luhn_canonical(grouped, 'isin')", "ERROR 22P02"),
        ("luhn_mod_n_valid(digits, '09')", "f"),
        ("luhn_mod_n_valid('0', digits)", "ERROR 22023"),
        ("luhn_has_card(grouped)", "f"),
        ("octet_length(luhn_mask_cards(digits))", "64000003"),
        // With room for one copy, these show that they make no other.
        ("octet_length(luhn_scrub(digits))", "64000003"),
        ("jsonb_typeof(luhn_scrub(document))", "array"),
    ];
    // Room for no copy of the input, for one, and for two.
    for (megabytes, expected_failures) in [(20, calls.len()), (90, 1), (180, 0)] {
        let mut session = capped(&server, megabytes * 1000);
        let mut failures = 0;
        for (call, expected) in calls {
            match session.outcome(&format!("SELECT {call} FROM t")).as_str() {
                "ERROR 53200" => failures += 1,
                outcome => assert_eq!(outcome, expected, "{call}"),
            }
        }
        assert_eq!(failures, expected_failures, "with {megabytes} MB");
    }
}

#[test]
fn xml_is_not_blamed_for_a_timeout_or_a_lack_of_memory() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    if !session.has_xml() {
        return skipped("scrubbing long xml: this PostgreSQL lacks it");
    }
    session.run("CREATE TABLE t AS SELECT ('<a>4242424242424242' || repeat('<b>c</b>', 200000) || '</a>')::xml AS x");
    let query = "SELECT luhn_scrub_value(x) IS NULL FROM t";
    // Each limit grows until the work fits, and so falls on each step in turn.
    let timed = |step: u64| {
        server
            .connect("d")
            .outcome(&format!("SET statement_timeout = {}; {query}", 1 + step * step))
    };
    let capped = |step: u64| capped(&server, step * step * 200).outcome(query);
    for (limited, error) in
        [(&timed as &dyn Fn(u64) -> String, "ERROR 57014"), (&capped, "ERROR 53200")]
    {
        let (failures, answer) =
            (0..).map(limited).enumerate().find(|(_, it)| it != error).unwrap();
        assert_eq!((failures > 0, answer.as_str()), (true, "f"), "{error}");
    }
}

/// Runs the query under a cap that grows by a megabyte until the work fits, and so falls on each step in turn.
/// Gives the number of caps that were too low.
#[track_caller]
fn sweep(server: &Server, query: &str) -> u64 {
    let answer = server.connect("d").outcome(query);
    for megabytes in 0..400 {
        let mut session = capped(server, megabytes * 1000);
        let outcome = session.outcome(query);
        if outcome == answer {
            return megabytes;
        }
        assert_eq!(outcome, "ERROR 53200", "{query}");
        // The next time is no different, and the session is still of use.
        if megabytes % 4 == 0 {
            assert!([answer.as_str(), "ERROR 53200"].contains(&session.outcome(query).as_str()));
        }
    }
    panic!("{query} never had enough memory");
}

fn audit_of(table: &str) -> String {
    format!("SELECT count(*), sum(rows_with_cards) FROM luhn_audit('{table}')")
}

/// A large value of each `Kind` that takes a mask, with `@` for a card. Each is made of many small ones.
const EDITABLE: [(&str, &str); 11] = [
    ("text", "repeat('4242 4242 4242 4242, ', 120000)"),
    ("name", "array_fill('@'::name, '{15000}')"),
    ("xml", "array_fill('<a>@</a>'::xml, '{10000}')"),
    (
        "json",
        "(SELECT json_object_agg(luhn_fake('card', n), n) FROM generate_series(1, 20000) AS n)",
    ),
    (
        "escapes",
        r#"(SELECT array_agg(('"\u' || to_hex(19968 + n % 20000) || ' @"')::json) FROM generate_series(1, 30000) AS n)"#,
    ),
    (
        "jsonb",
        "(SELECT jsonb_object_agg(luhn_fake('card', n), n) FROM generate_series(1, 15000) AS n)",
    ),
    ("deep", r#"(repeat('{"@":', 5000) || '1' || repeat('}', 5000))::jsonb"#),
    (
        "hstore",
        "(SELECT hstore(array_agg(luhn_fake('card', n))) FROM generate_series(1, 25000) AS n)",
    ),
    (
        "vector",
        "(SELECT array_to_tsvector(array_agg('word' || n) || '{@}') FROM generate_series(1, 25000) AS n)",
    ),
    ("rows", "array_fill('(1,@,@)'::pair, '{10000}')"),
    ("domain", "array_fill('@'::note, '{25000}')"),
];

/// The same for the kinds that can only be read. They hold no card, so that all of each is read.
const READ_ONLY: [(&str, &str); 9] = [
    ("bytea", "convert_to(repeat('12 ', 2000000), 'UTF8')"),
    ("bigint", "array_fill(12::bigint, '{200000}')"),
    ("float", "array_fill(12.34::float8, '{200000}')"),
    ("numeric", "array_fill(12.34, '{200000}')"),
    ("money", "array_fill(12.34::money, '{200000}')"),
    ("query", "array_fill('1111 <-> 2222 & a'::tsquery, '{15000}')"),
    ("plain", "array_fill(int8range(1, 2), '{10000}')"),
    ("floats", "array_fill('((1,2),(3,4))'::path, '{10000}')"),
    ("labels", "array_fill('a.b.c'::ltree, '{25000}')"),
];

fn sweep_each_kind(encoding: &str) {
    let server = Server::start_with(env_path("LUHN_BINDIR"), &["jit=off", "autovacuum=off"]);
    let mut session = server.database("d", encoding);
    session.run(
        "CREATE DOMAIN note AS text CHECK (VALUE <> ''); CREATE TYPE pair AS (id bigint, note note, label name)",
    );
    // A library that there is no room to load gives another error.
    session.outcome("CREATE EXTENSION hstore; CREATE EXTENSION ltree; ALTER DATABASE d SET session_preload_libraries = hstore, ltree");
    for (name, value) in EDITABLE.into_iter().chain(READ_ONLY) {
        let is_editable = EDITABLE.contains(&(name, value));
        let [with_cards, without] =
            ["4242424242424242", "4242424242424243"].map(|it| value.replace('@', it));
        let create = format!("CREATE TABLE t AS SELECT {with_cards} AS dirty, {without} AS clean");
        if session.outcome(&create).starts_with("ERROR") {
            assert!(["xml", "hstore", "labels"].contains(&name), "{}", session.error(&create));
            skipped(&format!(
                "a lack of memory in the value {name}: this PostgreSQL lacks its type"
            ));
            continue;
        }
        sweep(&server, "SELECT luhn_audit_value(clean) FROM t");
        assert!(sweep(&server, &audit_of("t")) > 0, "{name}");
        if is_editable {
            let scrub = "SELECT pg_column_size(luhn_scrub_value(dirty, 0, 0)) FROM t";
            assert!(sweep(&server, scrub) > 0, "{name}");
        }
        session.run("DROP TABLE t");
    }
}

#[test]
fn each_kind_of_value_runs_out_cleanly_in_utf8() {
    sweep_each_kind("UTF8");
}

#[test]
fn each_kind_of_value_runs_out_cleanly_in_latin1() {
    sweep_each_kind("LATIN1");
}

#[test]
fn the_audit_of_the_catalogs_runs_out_cleanly() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let constants = vec!["1::bigint"; 30_000].join(",");
    session.run(&format!(
        "CREATE TABLE defaults (a bigint[] DEFAULT ARRAY[{constants}]);
         CREATE TABLE t AS SELECT repeat(md5((n % 2000)::text), 20) AS a, n % 2000 AS b FROM generate_series(1, 8000) AS n;
         CREATE STATISTICS s (mcv) ON a, b FROM t; SET default_statistics_target = 2000; ANALYZE t"
    ));
    for catalog in ["pg_attrdef", "pg_statistic", "pg_statistic_ext_data"] {
        assert!(sweep(&server, &audit_of(catalog)) > 0, "{catalog}");
    }
}

#[test]
fn an_audit_with_many_findings_runs_out_cleanly() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let columns: Vec<_> = (0..60).map(|at| format!("4242424242424242 AS column_{at}")).collect();
    session.run(&format!(
        "CREATE VIEW source AS SELECT n, {} FROM generate_series(1, 400) AS n;
         CREATE TABLE t (LIKE source) PARTITION BY LIST (n);
         DO $$ BEGIN FOR n IN 1..400 LOOP
             EXECUTE format('CREATE TABLE t%s PARTITION OF t FOR VALUES IN (%1$s)', n);
         END LOOP; END $$;
         INSERT INTO t TABLE source",
        columns.join(",")
    ));
    assert_eq!(session.run(&audit_of("t")), "24000|24000");
    assert!(sweep(&server, &audit_of("t")) > 0);
}

#[test]
fn a_long_error_from_deep_inside_a_domains_check_runs_out_cleanly() {
    let server = Server::start();
    server.database("d", "UTF8").run(
        "CREATE FUNCTION complain(text) RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN
             IF $1 !~ 'X' THEN RETURN true; END IF;
             RAISE USING MESSAGE = repeat('m', 2000000), DETAIL = repeat('d', 2000000), HINT = repeat('h', 2000000);
         END $$;
         -- Two statements are never inlined.
         CREATE FUNCTION ask(text) RETURNS boolean LANGUAGE sql AS 'SELECT 1; SELECT complain($1)';
         CREATE DOMAIN note AS text CHECK (ask(VALUE));
         CREATE TABLE t AS SELECT '4242424242424242'::note AS n;
         ALTER DATABASE d SET session_preload_libraries = plpgsql",
    );
    let query = "SELECT luhn_scrub_value(n) FROM t";
    assert_eq!(server.connect("d").outcome(query), "ERROR P0001");
    assert!(sweep(&server, query) > 0);
}

#[test]
fn an_audit_of_many_tables_without_statistics_runs_out_cleanly() {
    let server = Server::start_with(env_path("LUHN_BINDIR"), &["autovacuum=off"]);
    server.database("d", "UTF8").run(
        "CREATE TABLE t (n integer, card bigint) PARTITION BY LIST (n);
         DO $$ BEGIN FOR n IN 1..1200 LOOP
             EXECUTE format('CREATE TABLE t%s PARTITION OF t FOR VALUES IN (%1$s)', n);
         END LOOP; END $$;
         INSERT INTO t SELECT generate_series(1, 1200), 4242424242424242; CHECKPOINT",
    );
    // The server loses its statistics, so the next backend that opens a table has to make room for them.
    let lose_statistics = || server.pg_ctl("restart -m immediate");
    lose_statistics();
    // If there is no room, PostgreSQL 15 can leave an entry half made, whichever query opened the table. That crashes a
    // backend that reports or needs the entry. So the server restarts after each run, before its transaction has ended.
    let outcomes = (0..400).map(|megabytes| {
        let mut session = capped(&server, megabytes * 1000);
        let outcome = session.outcome(&format!("BEGIN; {}", audit_of("t")));
        lose_statistics();
        outcome
    });
    let (failures, answer) = outcomes.enumerate().find(|(_, it)| it != "ERROR 53200").unwrap();
    assert_eq!((failures > 0, answer.as_str()), (true, "1200|1200"));
}

#[test]
fn replacing_many_numbers_runs_out_cleanly() {
    let server = Server::start();
    server.database("d", "UTF8").run(
        "CREATE EXTENSION luhn_replace;
         CREATE TABLE t AS SELECT string_agg(luhn_fake('card', n), ', ') AS note FROM generate_series(1, 40000) AS n",
    );
    let query = "SELECT length(replacement_in(note, 'card', 6)), (SELECT count(replacement('x' || n, 'card', 0)) FROM generate_series(1, 20000) AS n) FROM t";
    assert!(sweep(&server, query) > 0);
}
