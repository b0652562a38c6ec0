//! The portable version.

use crate::docs::{self, MANAGED_HOST};
use crate::server::{Server, read};

/// Seeded payloads of every length to 70, and every one of up to three digits.
pub const PAYLOADS: &str = "
    SELECT setseed(0.5);
    CREATE TABLE payloads AS
        SELECT string_agg(floor(random() * 10)::text, '') AS p
        FROM generate_series(1, 70) AS width, generate_series(1, 40) AS sample, generate_series(1, width)
        GROUP BY width, sample
        UNION ALL SELECT generate_series(0, 999)::text";

/// Prints SQL that shadows, with something that fails, the built-in functions and operators on
/// text, bits and integers.
const DECOYS: &str = "
        SELECT format('CREATE FUNCTION decoy.%I(%s) RETURNS %s LANGUAGE plpgsql AS ''BEGIN RAISE ''''decoy''''; END''',
                      proname, pg_get_function_identity_arguments(oid), prorettype::regtype)
        FROM pg_proc WHERE prokind = 'f' AND proargtypes::oid[] <@ '{17,19,20,23,25,1560}' AND pronargs > 0
            AND prorettype IN (16, 17, 20, 23, 25, 1560) AND proargmodes IS NULL
        UNION ALL
        SELECT format('CREATE OPERATOR decoy.%s (LEFTARG = %s, RIGHTARG = %s, FUNCTION = decoy.%I)',
                      oprname, oprleft::regtype, oprright::regtype, proname)
        FROM pg_operator JOIN pg_proc AS p ON p.oid = oprcode
        WHERE ARRAY[oprleft, oprright] <@ '{17,20,23,25,1560}' AND oprresult IN (16, 17, 20, 23, 25, 1560)";

pub const CURRENT: &str = "sql/luhn_portable.sql";
pub const OF_0_1_0: &str = "tests/released/portable-0.1.0.sql";
pub const OF_0_2_0: &str = "tests/released/portable-0.2.0.sql";

/// What the linters of hosting services advise.
pub const PIN_SEARCH_PATH: &str = "
    ALTER FUNCTION luhn_valid(text) SET search_path = '';
    ALTER FUNCTION luhn_append(text) SET search_path = public, pg_temp";

/// Runs a test on each portable version that this PostgreSQL can hold, on a server of its own.
pub fn for_each_version(test: impl Fn(&Server, &str)) {
    for script in [OF_0_1_0, OF_0_2_0, CURRENT] {
        let server = Server::start();
        if script != OF_0_2_0 || server.major() >= 14 {
            println!("{script}");
            test(&server, &read(script));
        }
    }
}

#[test]
fn it_passes_the_extensions_cases() {
    let server = Server::start();
    let mut session = server.ordinary_user();
    session.run(&read(CURRENT));
    session.check_cases("text.tsv");
    let error = session.error("SELECT luhn_append('4242x')");
    assert!(error.contains("invalid Luhn payload") && error.contains("position 5"), "{error}");

    session.run("RESET ROLE; CREATE EXTENSION luhn SCHEMA public");
    let twins =
        "SELECT count(*) FROM pg_proc WHERE proname LIKE 'luhn%' GROUP BY proname, proargnames,
                 proargtypes, prorettype, provolatile, proisstrict, proparallel HAVING count(*) = 2";
    assert_eq!(session.run(twins), "2\n2\n2");
    session.run(PAYLOADS);
    let agreement = "
        INSERT INTO payloads VALUES (NULL);
        SELECT bool_and((luhn_append(p), luhn_valid(p), luhn_check_digit(p)) IS NOT DISTINCT FROM
                        (public.luhn_append(p), public.luhn_valid(p), public.luhn_check_digit(p))) FROM payloads;
        SELECT bool_or(luhn_valid(overlay(repeat('0', width) PLACING other FROM place)))
        FROM generate_series(1, 50) AS width, generate_series(1, width) AS place,
             unnest('{a,F,/,:,é,٠}'::text[]) AS other";
    assert_eq!(session.run(agreement), "t\nf");
}

#[test]
fn it_ignores_search_path() {
    let server = Server::start();
    let mut session = server.connect("postgres");
    session.run("CREATE SCHEMA decoy; CREATE DOMAIN decoy.text AS point; CREATE DOMAIN decoy.bytea AS point");
    let decoys = session.run(DECOYS).replace('\n', ";");
    session.run(&decoys);
    // The target schema is never searched before pg_catalog, so a decoy there has to fit better.
    session.run(
        "CREATE FUNCTION remainder(bigint, integer) RETURNS bigint LANGUAGE sql AS 'SELECT $1 / 0';
         CREATE OPERATOR % (LEFTARG = bigint, RIGHTARG = integer, FUNCTION = remainder);
         CREATE FUNCTION remainder(numeric, bigint) RETURNS numeric LANGUAGE sql AS 'SELECT $1 / 0';
         CREATE OPERATOR % (LEFTARG = numeric, RIGHTARG = bigint, FUNCTION = remainder)",
    );
    session.run("SET search_path = public, decoy, pg_catalog");
    session.run(&read(CURRENT));
    assert_eq!(session.outcome("SELECT 1 + 1"), "ERROR P0001");
    let long = "0".repeat(20);
    let calls =
        format!("SELECT luhn_append('374'), luhn_check_digit('{long}374'), luhn_valid('{long}26')");
    assert_eq!(session.run(&calls), "3749|9|t");
    assert_eq!(session.outcome("SELECT luhn_append('3x')"), "ERROR 22P02");
}

#[test]
fn it_replaces_each_version_under_open_sessions() {
    for pinned in ["", PIN_SEARCH_PATH] {
        for_each_version(|server, script| {
            let mut session = server.ordinary_user();
            session.run(script);
            session.run(pinned);
            session.run(
                "COMMENT ON FUNCTION luhn_valid IS 'ours';
                 CREATE TABLE t (n text CHECK (luhn_valid(n))); CREATE UNIQUE INDEX once ON t (luhn_append(n));
                 INSERT INTO t SELECT luhn_append(repeat('0', 20) || generate_series(1, 1000))",
            );
            let kept = "SELECT obj_description(oid, 'pg_proc'), proconfig, proacl FROM pg_proc
                        WHERE proname ~ '^luhn' ORDER BY oid";
            let before = session.run(kept);
            let upsert = "INSERT INTO t VALUES ('000000000000000000000026') ON CONFLICT (luhn_append(n)) DO NOTHING";
            let [mut writer, mut reader] = [(); 2].map(|()| server.connect("postgres"));
            writer.run(upsert);
            reader.run(
                "BEGIN; DECLARE c CURSOR FOR
                     SELECT luhn_valid(n) FROM unnest(ARRAY['26', repeat('0', 20) || '26']) AS n;
                 FETCH c",
            );

            session.run(&read(CURRENT));

            assert_eq!(session.run(kept), before);
            // PostgreSQL 18 reads the body of an SQL function that is not inlined again, as SQL.
            let rereads = server.major() >= 18 && script == read(OF_0_2_0) && !pinned.is_empty();
            let fetched = reader.outcome("SELECT FROM t LIMIT 0; FETCH c");
            assert_eq!(fetched, if rereads { "ERROR 42601" } else { "t" });
            drop(reader);
            if script == read(OF_0_2_0) {
                // Its SQL bodies are inside an open session's copy of the index, so the changelog says to reconnect.
                writer = server.connect("postgres");
            }
            writer.run(upsert);
            session.run("DROP FUNCTION IF EXISTS luhn_portable_sum, luhn_portable_sum16, luhn_portable_refuse");
            for mut session in [writer, server.restored_copy("postgres")] {
                // A restored copy is still known for what it is.
                session.run(&read(CURRENT));
                assert_eq!(session.outcome("INSERT INTO t VALUES ('27')"), "ERROR 23514");
                let query =
                    "SET enable_seqscan = off; EXPLAIN SELECT FROM t WHERE luhn_append(n) = '265'";
                assert!(session.run(query).contains(" once "));
                session.assert_indexes_whole();
            }
        });
    }
}

#[test]
fn the_planner_can_rely_on_it() {
    let server = Server::start();
    let mut session = server.connect("postgres");
    session.run(&read(CURRENT));
    session.run(
        "CREATE TABLE t (n text); CREATE INDEX present ON t (n) WHERE n IS NOT NULL;
         CREATE UNIQUE INDEX ON t (luhn_append(n)) WHERE n <> '';
         SET enable_seqscan = off",
    );
    assert!(session.run("EXPLAIN SELECT FROM t WHERE luhn_valid(n)").contains(" present "));
    let join = "EXPLAIN SELECT FROM t AS a LEFT JOIN t AS b USING (n) WHERE luhn_valid(b.n)";
    assert!(!session.run(join).contains("Left"));

    // A role that may not call the function is the first in its session to use the index.
    session.run("CREATE ROLE guest; GRANT SELECT ON t TO guest; REVOKE ALL ON FUNCTION luhn_append FROM PUBLIC");
    let mut session = server.connect("postgres");
    session.run("SET ROLE guest; TABLE t; RESET ROLE");
    session.run("INSERT INTO t VALUES ('1') ON CONFLICT (luhn_append(n)) WHERE n <> '' DO NOTHING");
}

#[test]
fn it_leaves_the_callers_transaction_as_it_was() {
    let server = Server::start();
    let mut session = server.connect("postgres");
    session.run(&format!("BEGIN; SET search_path = public; CREATE TABLE t (); {}", read(CURRENT)));
    assert_eq!(session.run("SHOW search_path; SELECT luhn_valid('26')"), "public\nt");
    let left = "ROLLBACK; SELECT to_regclass('t'), to_regproc('luhn_valid')";
    assert_eq!(session.run(left), "NULL|NULL");
}

#[test]
fn a_grant_on_one_function_stays_enough() {
    for_each_version(|server, script| {
        let mut session = server.connect("postgres");
        session.run("ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC");
        session.run(script);
        session.run("CREATE ROLE clerk; GRANT EXECUTE ON FUNCTION luhn_valid(text), luhn_append(text) TO clerk");
        session.run(&read(CURRENT));
        session.run("SET ROLE clerk");
        assert_eq!(session.run("SELECT luhn_valid('26'), luhn_append('19')"), "t|190");
        assert_eq!(session.outcome("SELECT luhn_check_digit('19')"), "ERROR 42501");
    });
}

#[test]
fn it_replaces_no_other_function_however_psql_handles_errors() {
    let server = Server::start();
    let mut session = server.connect("postgres");
    session.run(
        "CREATE FUNCTION luhn_valid(number text) RETURNS boolean LANGUAGE sql AS 'SELECT true'",
    );
    for start in [
        "",
        "\\set ON_ERROR_ROLLBACK on\nBEGIN;",
        "\\set ON_ERROR_ROLLBACK on\n\\set AUTOCOMMIT off",
    ] {
        let output =
            server.psql("postgres", format!("{start}\n{} COMMIT;", read(CURRENT)).as_bytes());
        assert!(output.contains("public.luhn_valid(text) is not the portable version"), "{output}");
        let left = "SELECT luhn_valid('27'), count(*) FROM pg_proc WHERE proname ~ '^luhn'";
        assert_eq!(session.run(left), "t|1");
    }
    session.run("DROP FUNCTION luhn_valid; CREATE EXTENSION luhn");
    assert_eq!(session.outcome(&read(CURRENT)), "ERROR 42723");
}

#[test]
fn it_replaces_no_edited_version() {
    for_each_version(|server, script| {
        let mut session = server.ordinary_user();
        session.run(&script.replace("0303030303030303", "0000000000000000"));
        assert_eq!(session.outcome(&read(CURRENT)), "ERROR 42723");
    });
}

#[test]
fn the_manuals_migrations_work_with_the_extension_and_without_it() {
    let server = Server::start();
    let portable = read("sql/luhn_portable.sql");
    let for_psql =
        docs::recipe(MANAGED_HOST).script().replace(r"\i sql/luhn_portable.sql", &portable);
    let for_any_tool = docs::recipe("Managed services").script();
    let for_any_tool =
        for_any_tool.replace("-- Paste all of sql/luhn_portable.sql here.", &portable);
    // A view of the same name hides the extension, as on a host that lacks its files.
    let hide = "CREATE TEMP VIEW pg_available_extensions AS SELECT 'plpgsql'::name AS name;";
    server.connect("postgres").run("CREATE ROLE app");
    for (index, migration) in [for_psql, for_any_tool].iter().enumerate() {
        for (host, language) in [("", "c"), (hide, "plpgsql")] {
            let database = format!("{language}{index}");
            server.connect("postgres").run(&format!("CREATE DATABASE {database} OWNER app"));
            let script = format!("SET ROLE app; {host}\n{migration}");
            assert_eq!(server.psql(&database, script.as_bytes()), "");
            let installed = "SELECT lanname, luhn_append('374') FROM pg_proc JOIN pg_language AS l ON l.oid = prolang
                             WHERE pg_proc.oid = 'luhn_valid(text)'::regprocedure";
            assert_eq!(server.connect(&database).run(installed), format!("{language}|3749"));
        }
    }
}
