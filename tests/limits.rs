//! Long, huge and bad work ends in an answer or an error, in bounded memory.

use std::fs;
use std::time::Duration;

use postgres::error::SqlState;

use crate::server::{Server, env_path, succeed};

const ENDLESS: &str = "luhn_series(repeat('0', 20), repeat('9', 20))";

/// SQL for a figure, in kB, from the backend's status file.
pub fn status(field: &str) -> String {
    format!(r"substring(pg_read_file('/proc/self/status') FROM '{field}:\s*(\d+)')::bigint")
}

#[test]
fn a_series_stops_on_timeout_and_on_cancel() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run("SET statement_timeout = '100ms'");
    for source in [ENDLESS.to_owned(), format!("(SELECT {ENDLESS})")] {
        assert_eq!(session.outcome(&format!("SELECT count(*) FROM {source} AS s")), "ERROR 57014");
    }
    session.run("RESET statement_timeout");
    let token = session.0.cancel_token();
    let query = format!("SELECT count(*) FROM (SELECT {ENDLESS}) AS s");
    let running = std::thread::spawn(move || session.0.simple_query(&query).unwrap_err());
    while !running.is_finished() {
        std::thread::sleep(Duration::from_millis(50));
        token.cancel_query(postgres::NoTls).unwrap();
    }
    assert_eq!(running.join().unwrap().code(), Some(&SqlState::QUERY_CANCELED));
}

#[test]
fn a_series_streams_in_constant_memory() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let sample = format!(
        "SET temp_file_limit = 0; SET jit = off;
         SELECT max(kb) - min(kb) < 1024, count(*) FROM (
             SELECT {} AS kb FROM (SELECT luhn_series('0000000', '5000000') AS n) AS s
             WHERE n LIKE '_000000_') AS samples",
        status("RssAnon")
    );
    assert_eq!(session.run(&sample), "t|6");
}

#[test]
fn a_long_scan_can_be_cancelled() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    // The request to cancel is pending as the call starts. A call that ends divides by zero.
    for (call, outcome) in [
        ("octet_length(body) > 0", "ERROR 22012"),
        ("luhn_has_card(body)", "ERROR 57014"),
        ("luhn_mask_cards(body) = ''", "ERROR 57014"),
        ("EXISTS (SELECT luhn_find_numbers(body, 'us_npi'))", "ERROR 57014"),
        ("luhn_scrub(body) = ''", "ERROR 57014"),
        ("luhn_scrub(numbers) IS NULL", "ERROR 57014"),
        ("luhn_scrub_value(body) = ''", "ERROR 57014"),
        ("luhn_scrub_value(document) IS NULL", "ERROR 57014"),
        ("luhn_scrub_value(list) IS NULL", "ERROR 57014"),
        ("luhn_scrub_value(words) IS NULL", "ERROR 57014"),
        ("luhn_mod_n_valid(body, '234-')", "ERROR 57014"),
    ] {
        let query = format!(
            "SELECT CASE WHEN pg_cancel_backend(pg_backend_pid()) THEN ({call})::integer / z END
             FROM (SELECT z, repeat('4243-', 1000000 + z) AS body, to_jsonb(array_fill(z, '{{1000}}')) AS numbers,
                       to_json(array_fill(z, '{{100000}}')) AS document, array_fill(z::text, '{{9}}') AS list,
                       to_tsvector('simple', z::text) AS words
                   FROM generate_series(0, 0) AS z OFFSET 0) AS t"
        );
        assert_eq!(session.outcome(&query), outcome, "{call}");
    }
}

#[test]
fn millions_of_rows_and_cards_leave_memory_flat() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let hits = "SELECT (luhn_find_cards(repeat('4242424242424242    ', 3000000))).start / 20 AS n";
    let rows = "SELECT n FROM (SELECT generate_series(0, 1499999) * 2 AS n) AS s
                WHERE luhn_mod_n_valid(luhn_mod_n_append(n::text, '0123456789' || chr(65 + n % 26)), '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ') IS NOT NULL
                    AND luhn_valid(n + 0.5, CASE WHEN n % 4 = 0 THEN 'isin' ELSE 'ca_sin' END) IS FALSE
                    AND luhn_canonical(luhn_fake('iccid', n + 1), 'iccid') <> luhn_mask_cards('4242424242424242 ' || n)
                    AND luhn_scrub(jsonb_build_object('4242424242424242', n)) IS NOT NULL";
    let numbers = hits.replace("cards(", "numbers(").replace("3000000)", "3000000), 'card'");
    for source in [hits, &numbers, rows] {
        let sample = format!(
            "SET temp_file_limit = 0; SET jit = off;
             SELECT max(kb) - min(kb) < 1024, count(*) FROM (
                 SELECT {} AS kb FROM ({source}) AS s WHERE n % 500000 = 0) AS samples",
            status("RssAnon")
        );
        assert_eq!(session.run(&sample), "t|6", "{source}");
    }
}

#[test]
fn a_million_audited_values_of_each_type_leave_memory_flat() {
    let server = Server::start();
    // `jsonb` refuses the first two, one in any encoding and one in this.
    let values = [
        r#"'{"a": "\u0000"}'::json"#,
        r#"'["\u2019 and more text", 1e999999]'::json"#,
        r#"'{"a": [1.5, "b"]}'::jsonb"#,
        "repeat('x', 200)::varchar",
        "'x'::bytea",
        "'x'::name",
        "ROW(1::bigint, 1.5, 1::float8, 1::money)::numbers",
        "'{{a,NULL},{b,c}}'::text[]",
        "'a => b'::hstore",
        "'1111:1 2222:2 3333:3'::tsvector",
        "'1111 & 2222'::tsquery",
        "int8range(1, 2)",
        "(SELECT adbin FROM pg_attrdef)",
    ];
    let mut session = server.database("d", "LATIN1");
    session.run("CREATE EXTENSION hstore; CREATE TABLE numbers (a bigint DEFAULT 1, b numeric, c float8, d money)");
    for value in values {
        let sample = format!(
            "SET jit = off; SELECT max(kb) - min(kb) < 512, count(*) FROM (
                 SELECT {} AS kb FROM (SELECT generate_series(0, 1000000) AS n) AS s
                 WHERE CASE WHEN NOT luhn_audit_value(CASE WHEN n >= 0 THEN {value} END) THEN n % 250000 = 0 END) AS samples",
            status("RssAnon")
        );
        assert_eq!(session.run(&sample), "t|5", "{value}");
    }
}

#[test]
fn scrubbing_many_values_of_each_type_leaves_memory_flat() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(
        "CREATE EXTENSION hstore; CREATE DOMAIN note AS text CHECK (VALUE <> '');
         CREATE TYPE pair AS (id bigint, notes note[])",
    );
    for value in [
        r#"'{"@": "\n@", "a": @}'::json"#,
        "'@'::name",
        "'@ => @'::hstore",
        "'@:1 a:2'::tsvector",
        r#"'{"(1,{@})"}'::pair[]"#,
    ] {
        let sample = format!(
            "SET jit = off; SELECT max(kb) - min(kb) < 512, count(*) FROM (
                 SELECT {} AS kb FROM (SELECT generate_series(0, 200000) AS n) AS s
                 WHERE CASE WHEN NOT luhn_audit_value(luhn_scrub_value(CASE WHEN n >= 0 THEN {} END))
                            THEN n % 50000 = 0 END) AS samples",
            status("RssAnon"),
            value.replace('@', "4242424242424242")
        );
        assert_eq!(session.run(&sample), "t|5", "{value}");
    }
}

#[test]
fn the_largest_text_has_a_check_digit_but_no_room_for_it() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    // 1073741819 nines. OFFSET 0 keeps the planner from copying them.
    let nines = "(SELECT repeat(repeat('9', 1021), 1051657 + z) || repeat('9', 22) AS p
                  FROM generate_series(0, 0) AS z OFFSET 0) AS t";
    let answers =
        format!("SELECT octet_length(p), luhn_check_digit(p), luhn_valid(p) FROM {nines}");
    assert_eq!(session.run(&answers), "1073741819|9|f");
    assert_eq!(session.outcome(&format!("SELECT luhn_append(p) = '' FROM {nines}")), "ERROR 54000");
}

#[test]
fn a_panic_is_an_error_without_a_backtrace() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run("ALTER FUNCTION luhn_valid(text) CALLED ON NULL INPUT");
    let error = session.0.simple_query("SELECT luhn_valid(NULL)").unwrap_err();
    let error = error.as_db_error().unwrap();
    assert_eq!((error.code(), error.detail()), (&SqlState::INTERNAL_ERROR, None));
}

#[test]
fn a_panic_in_the_audit_logs_its_place_and_not_its_message() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run("CREATE TABLE t AS SELECT NULL::text AS note");
    assert_eq!(session.outcome("SELECT luhn_append('x')"), "ERROR 22P02");
    assert!(!server.log().contains("internal error"));

    session.run("ALTER FUNCTION luhn_audit_value CALLED ON NULL INPUT");
    let skipped = session.run("SELECT skipped FROM luhn_audit('t')");
    assert_eq!(skipped, "reading it failed with ERRCODE_INTERNAL_ERROR");
    let log = server.log();
    assert!(log.contains("LOG:  luhn had an internal error at src/server/convert.rs:"), "{log}");
    assert!(!log.contains("STRICT"), "{log}");
}

#[test]
fn pgbench_with_good_and_bad_input_leaves_memory_flat() {
    const ROUNDS: u32 = 6000;
    let server = Server::start();
    let script = "\\set n :n + 1\nCALL mixed(:n);\n";
    fs::write(server.directory.join("script"), script).unwrap();
    for encoding in ["UTF8", "WIN1252"] {
        let mut session = server.database(encoding, encoding);
        session.run(&format!(
            r"CREATE TABLE samples (pid integer, kb bigint);
              CREATE PROCEDURE mixed(n integer) LANGUAGE plpgsql AS $$
              DECLARE
                  good text := luhn_fake('card', n);
                  bad text := good || chr(128 + n % 128) || 'x';
                  call text;
              BEGIN
                  ASSERT luhn_valid(luhn_append(good)) AND luhn_normalize(good || chr(160)) = good;
                  ASSERT NOT luhn_valid(bad, 'card') AND luhn_explain(bad, 'card') ->> 'reason' = 'character';
                  PERFORM luhn_series('00', '99') LIMIT 3;
                  FOREACH call IN ARRAY ARRAY['luhn_append($1)', 'luhn_series($1, $1)', 'luhn_fake($1, 1)',
                                              'luhn_series(''1'', ''9'')::integer / (length($1) * 0)'] LOOP
                      BEGIN
                          EXECUTE 'SELECT ' || call USING bad;
                          RAISE '% gave no error', call;
                      EXCEPTION WHEN data_exception THEN END;
                  END LOOP;
                  IF n % 1000 = 0 THEN INSERT INTO samples VALUES (pg_backend_pid(), {}); END IF;
              END $$",
            status("RssAnon")
        ));
        let mut pgbench = server.tool("pgbench");
        pgbench.args([
            "-n",
            "-c",
            "2",
            "-D",
            "n=0",
            "-f",
            "script",
            "-t",
            &ROUNDS.to_string(),
            encoding,
        ]);
        succeed(&mut pgbench);
        // A leak of 32 bytes a round would show.
        let growth = "SELECT count(*), max(kb) - min(kb) < 150 FROM samples GROUP BY pid";
        assert_eq!(session.run(growth), "6|t\n6|t", "{}", session.run("TABLE samples"));
    }
}

#[test]
fn a_full_lock_table_ends_an_audit_with_the_servers_hint() {
    let server = Server::start_with(env_path("LUHN_BINDIR"), &["max_locks_per_transaction = 10"]);
    let mut session = server.database("d", "UTF8");
    // A backend has room of its own for a few locks, and the planner locks each index.
    session.run(&format!("CREATE TABLE t (note text); {}", "CREATE INDEX ON t (note);".repeat(40)));
    assert_eq!(session.run("SELECT * FROM luhn_audit()"), "");
    let mut other = server.connect("d");
    assert_eq!(
        other.outcome("SELECT pg_advisory_lock(generate_series(1, 1000000))"),
        "ERROR 53200"
    );
    other.run("SELECT pg_advisory_unlock(generate_series(1, 5))");
    let error = session.error("SELECT * FROM luhn_audit()");
    assert!(error.starts_with("53200") && error.contains("max_locks_per_transaction"), "{error}");
    other.run("SELECT pg_advisory_unlock_all()");
    assert_eq!(session.run("SELECT * FROM luhn_audit()"), "");
}
