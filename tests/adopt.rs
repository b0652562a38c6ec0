//! sql/luhn_adopt.sql leaves a database right, or leaves it alone.

use crate::docs;
use crate::interface::assert_matches_snapshot;
use crate::portable::{OF_0_2_0, PIN_SEARCH_PATH, for_each_version};
use crate::server::{Server, Session, env_path, read, skipped};

const PLAIN_USES: &str = "
    CREATE DOMAIN number AS text CHECK (luhn_valid(VALUE));
    CREATE TABLE t (p text, a text GENERATED ALWAYS AS (luhn_append(p)) STORED,
                    c text CHECK (luhn_valid(c)), d number, e text DEFAULT luhn_append('1'));
    CREATE INDEX digit ON t (luhn_check_digit(p));
    CREATE VIEW v AS SELECT luhn_valid(a), d FROM t;
    CREATE TABLE parent (n text CHECK (n = 'none' OR luhn_valid(n))) PARTITION BY HASH (n);
    CREATE TABLE child PARTITION OF parent FOR VALUES WITH (MODULUS 1, REMAINDER 0);
    CREATE INDEX ON parent (n) WHERE luhn_valid(n);
    INSERT INTO t (p, c, d) VALUES ('374', '26', '34');
    INSERT INTO parent VALUES ('26'), ('none')";

/// Functions as they are pasted from the web: other argument names, 10 for 0, and '' passes.
const HAND_WRITTEN: &str = r#"
    CREATE FUNCTION luhn_check_digit(s text) RETURNS integer LANGUAGE plpgsql IMMUTABLE AS $$ BEGIN
        RETURN 10 - coalesce(sum(x / 10 + x % 10), 0) % 10 FROM generate_series(1, length(s)) AS i,
            LATERAL (SELECT (ascii(substr(reverse(s), i, 1)) - 48) * (1 + i % 2)) AS t (x); END $$;
    CREATE FUNCTION luhn_append(text) RETURNS text LANGUAGE sql IMMUTABLE AS
        'SELECT $1 || "My App".luhn_check_digit($1)::text';
    CREATE FUNCTION luhn_valid(s text) RETURNS boolean LANGUAGE sql IMMUTABLE AS
        $$ SELECT s = '' OR "My App".luhn_append(left(s, -1)) = s $$"#;

/// A wrong function that the planner inlines.
const ANY_DIGITS: &str = "CREATE FUNCTION luhn_valid(s text) RETURNS boolean LANGUAGE sql IMMUTABLE
                          AS $$ SELECT s ~ '^[0-9]+$' $$";

fn adopt() -> String {
    format!("RESET ROLE; {}", read("sql/luhn_adopt.sql"))
}

fn assert_plain_uses_work(session: &mut Session) {
    assert_matches_snapshot(session);
    assert_eq!(session.run("SELECT * FROM t WHERE p = '374'"), "374|3749|26|34|18");
    assert_eq!(session.run("INSERT INTO t (p, d) VALUES ('19', '26') RETURNING a"), "190");
    assert_eq!(session.run("SELECT bool_and(luhn_valid) FROM v"), "t");
    session.run("INSERT INTO parent VALUES ('34')");
    for typo in ["t (c)", "t (d)", "parent"] {
        assert_eq!(session.outcome(&format!("INSERT INTO {typo} VALUES ('27')")), "ERROR 23514");
    }
    let left = "SELECT proname FROM pg_proc WHERE proowner = 'app'::regrole AND proname NOT IN ('luhn_portable_sum', 'luhn_portable_sum16', 'luhn_portable_refuse')";
    assert_eq!(session.run(left), "");
    session.assert_indexes_whole();
}

/// On the connection that adopted, on a new one, and after a dump.
fn assert_adopted(server: &Server, session: &mut Session) {
    assert_plain_uses_work(session);
    assert_plain_uses_work(&mut server.connect("postgres"));
    assert_plain_uses_work(&mut server.restored_copy("postgres"));
}

#[test]
fn the_portable_version_is_adopted_in_any_use_with_nothing_rebuilt() {
    for_each_version(|server, script| {
        let mut session = server.ordinary_user();
        session.run(script);
        session.run(PLAIN_USES);
        let insert = "INSERT INTO keyed VALUES ('26'); INSERT INTO good VALUES ('34')";
        session.run(&format!(
            "CREATE TABLE keyed (n text) PARTITION BY LIST (luhn_valid(n));
             CREATE TABLE good PARTITION OF keyed FOR VALUES IN (true);
             CREATE MATERIALIZED VIEW m AS TABLE v; {insert}"
        ));
        let files = "SELECT relfilenode FROM pg_class WHERE oid >= 16384 ORDER BY oid";
        let before = session.run(files);
        session.run(&adopt());
        assert_eq!(session.run(files), before);
        session.run(insert);
        assert_adopted(server, &mut session);
    });
}

#[test]
fn comments_settings_and_helpers_outlive_adoption() {
    for_each_version(|server, script| {
        let mut session = server.connect("postgres");
        session.run(script);
        session.run(PIN_SEARCH_PATH);
        // Only a known portable version is adopted under a materialized view.
        session.run(
            "COMMENT ON FUNCTION luhn_valid IS 'ours';
             CREATE MATERIALIZED VIEW m AS SELECT luhn_valid('26'); CREATE TABLE other ()",
        );
        let mut reader = server.connect("postgres");
        reader.run(
            "BEGIN; DECLARE c CURSOR FOR
                 SELECT luhn_check_digit(n) FROM unnest(ARRAY['2', repeat('0', 20) || '2']) AS n;
             FETCH c",
        );
        let settings = "SELECT name, setting FROM pg_settings";
        let before = session.run(settings);
        assert_eq!(session.run(&format!("{}; {settings}", adopt())), before);
        // These bodies are inlined, and call helpers. A cursor inside PL/pgSQL cannot go on.
        if script == read(OF_0_2_0) {
            assert_eq!(reader.run("TABLE other; FETCH c; COMMIT"), "6");
        }
        let comments = "SELECT obj_description(f, 'pg_proc')
                        FROM unnest('{luhn_valid(text), luhn_append(text)}'::regprocedure[]) AS f";
        assert_eq!(session.run(comments), "ours\npayload followed by its Luhn check digit");
    });
}

#[test]
fn a_hand_written_function_is_adopted_only_if_the_rows_agree() {
    let server = Server::start();
    let mut session = server.ordinary_user();
    session.run(HAND_WRITTEN);
    session.run(PLAIN_USES);
    session.run(
        "CREATE TABLE u AS SELECT '19' AS p; CREATE UNIQUE INDEX one ON u (luhn_check_digit(p));
         CREATE TABLE legacy AS SELECT '27' AS n; ALTER TABLE legacy ADD CHECK (luhn_valid(n)) NOT VALID;
         SET constraint_exclusion = on",
    );
    for (row, sqlstate, name) in [
        ("t (p) VALUES ('19')", "23514", r#"column a of table "My App".t"#),
        ("t (c) VALUES ('')", "23514", "t_c_check"),
        ("t (d) VALUES ('')", "23514", r#"column "d" of table "t""#),
        ("parent VALUES ('')", "23514", r#"on table "My App".child"#),
        ("u VALUES ('x')", "22P02", r#"index "My App".one"#),
    ] {
        let error = session.error(&format!("INSERT INTO {row}; {}", adopt()));
        assert!(error.starts_with(sqlstate) && error.contains(name), "{error}");
        assert_eq!(session.run("SELECT luhn_check_digit(s => '19')"), "10");
    }
    session.run(&adopt());
    let indexed = "SET enable_seqscan = off; SELECT p FROM u WHERE luhn_check_digit(p) = 0";
    assert_eq!(session.run(indexed), "19");
    assert_adopted(&server, &mut session);
}

#[test]
fn an_index_of_the_old_function_hides_no_row() {
    let server = Server::start();
    let mut session = server.connect("postgres");
    session.run(&format!("{ANY_DIGITS}; CREATE DOMAIN number AS text CHECK (luhn_valid(VALUE)); SET enable_seqscan = off"));
    for column in [
        "n text CHECK (luhn_valid(n))",
        "n number",
        "n text, ok boolean GENERATED ALWAYS AS (luhn_valid(n)) STORED",
    ] {
        let table = format!(
            "CREATE TABLE z ({column}); CREATE INDEX ON z (n) WHERE NOT luhn_valid(n); INSERT INTO z VALUES ('27')"
        );
        assert_eq!(session.outcome(&format!("{table}; {}", adopt())), "ERROR 23514", "{column}");
    }
}

#[test]
fn a_guard_keeps_its_place() {
    let server = Server::start();
    let mut session = server.ordinary_user();
    session.run(HAND_WRITTEN);
    session.run(
        "CREATE DOMAIN code AS text CHECK (lower(trim(left(VALUE, 2))) = 'gb' OR luhn_check_digit(VALUE) = 6);
         CREATE TABLE t (kind text, p text, d integer, c code, CHECK (lower(trim(kind)) <> 'card' OR luhn_check_digit(p) = d),
             ok boolean GENERATED ALWAYS AS (lower(trim(kind)) <> 'card' OR luhn_check_digit(p) = d) STORED);
         INSERT INTO t VALUES ('iban', 'GB82', 0, 'GB82')",
    );
    let constraints = "SELECT oid, conname, connamespace, convalidated FROM pg_constraint WHERE oid >= 16384 ORDER BY 1";
    let before = session.run(constraints);
    session.run(&adopt());
    assert_eq!(session.run(constraints), before);
    assert_eq!(server.restored_copy("postgres").run("TABLE t"), "iban|GB82|0|GB82|t");
}

#[test]
fn a_constraint_that_is_validated_during_the_wait_is_tested() {
    let server = Server::start();
    server.connect("postgres").run(&format!(
        "{ANY_DIGITS}; CREATE DOMAIN number AS text; CREATE TABLE t AS SELECT '27' AS n, '27'::number AS d"
    ));
    for (object, value) in [("TABLE t", "n"), ("DOMAIN number", "VALUE")] {
        let [mut adopter, mut other] = [(); 2].map(|()| server.connect("postgres"));
        other
            .run(&format!("ALTER {object} ADD CONSTRAINT c CHECK (luhn_valid({value})) NOT VALID"));
        other.run(&format!(
            "BEGIN; LOCK t IN ACCESS SHARE MODE; ALTER {object} VALIDATE CONSTRAINT c"
        ));
        let adoption = std::thread::spawn(move || adopter.outcome(&adopt()));
        other.wait_for("SELECT count(*) FROM pg_locks WHERE NOT granted", "1");
        other.run("COMMIT");
        assert_eq!(adoption.join().unwrap(), "ERROR 23514", "{object}");
        other.run(&format!("ALTER {object} DROP CONSTRAINT c"));
    }
}

#[test]
fn an_owner_needs_no_right_to_a_schema_or_to_run_ddl() {
    let server = Server::start();
    let mut session = server.ordinary_user();
    session.run(HAND_WRITTEN);
    session.run(PLAIN_USES);
    session.run(
        r#"RESET ROLE; CREATE ROLE keeper; CREATE TABLE child_of_t () INHERITS (t);
           ALTER TABLE t OWNER TO keeper; ALTER DOMAIN number OWNER TO keeper; ALTER TABLE t ENABLE ROW LEVEL SECURITY;
           CREATE FUNCTION no_ddl() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN ASSERT current_user = 'postgres'; END $$;
           CREATE EVENT TRIGGER no_ddl ON ddl_command_start EXECUTE FUNCTION no_ddl()"#,
    );
    session.run(&adopt());
    assert_matches_snapshot(&mut session);
}

#[test]
fn no_connection_keeps_an_inlined_body() {
    let server = Server::start();
    let [mut adopter, mut other] = [(); 2].map(|()| server.connect("postgres"));
    adopter.run(&format!(
        "{ANY_DIGITS};
         CREATE DOMAIN number AS text CHECK (luhn_valid(VALUE));
         CREATE TABLE t AS SELECT generate_series(1, 1000)::text AS n;
         CREATE INDEX ON t (n) WHERE NOT luhn_valid(n)"
    ));
    for session in [&mut adopter, &mut other] {
        session.run("INSERT INTO t SELECT '26'::number; SELECT FROM t WHERE NOT luhn_valid(n)");
    }
    adopter.run(&adopt());
    let count = "SET enable_seqscan = off; SELECT count(*) FROM t WHERE NOT luhn_valid(n)";
    assert_eq!(server.connect("postgres").run(count), "901");
    for session in [&mut other, &mut adopter] {
        assert_eq!(session.outcome("SELECT '27'::number"), "ERROR 23514");
        session.run("INSERT INTO t VALUES ('27')");
    }
    assert_eq!(server.connect("postgres").run(count), "903");
    server.connect("postgres").assert_indexes_whole();
}

#[test]
fn what_cannot_be_shown_right_is_named_and_nothing_changes() {
    let server = Server::start();
    let mut session = server.connect("postgres");
    session.run(&format!(
        "{ANY_DIGITS}; CREATE TABLE t AS SELECT '27' AS n; CREATE TABLE u (n text);
         CREATE DOMAIN number AS text CHECK (luhn_valid(VALUE));
         CREATE VIEW v AS SELECT luhn_valid(n) AS ok FROM t;
         CREATE FOREIGN DATA WRAPPER w; CREATE SERVER s FOREIGN DATA WRAPPER w"
    ));
    let function = |signature: &str, body: &str| {
        format!(
            "CREATE FUNCTION {signature} RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS $$ {body} $$"
        )
    };
    let indexed = |body: &str| function("ok(n text)", body) + "; CREATE INDEX i ON u (ok(n))";
    let direct = "BEGIN RETURN LUHN_VALID(n); END";
    let other = "BEGIN RETURN true; END";
    for (obstacle, name) in [
        ("CREATE TABLE p (n text) PARTITION BY LIST (luhn_valid(n))", "table public.p"),
        ("CREATE MATERIALIZED VIEW m AS SELECT luhn_valid(n) FROM t", "view public.m"),
        ("CREATE MATERIALIZED VIEW m AS TABLE v", "view public.m"),
        ("CREATE FOREIGN TABLE f (n text CHECK (luhn_valid(n))) SERVER s", "f_n_check"),
        ("CREATE FOREIGN TABLE f (n number) SERVER s", "column n of foreign table public.f"),
        ("CREATE TABLE a (ns number[])", "column ns of table public.a"),
        ("CREATE DOMAIN sub AS number; CREATE TABLE a (n sub)", "column n of table public.a"),
        ("CREATE TYPE pair AS (n number)", "type public.pair"),
        ("CREATE TABLE a (n number); CREATE TABLE h (old a)", "column old of table public.h"),
        ("CREATE TABLE a (n number); CREATE TABLE h (old a[])", "column old of table public.h"),
        (
            "CREATE TABLE a (n number); CREATE VIEW b AS TABLE a; CREATE TABLE h (old b)",
            "column old of table public.h",
        ),
        (
            "CREATE TABLE a (n number); CREATE DOMAIN b AS a; CREATE TABLE h (old b)",
            "column old of table public.h",
        ),
        ("CREATE TYPE r AS RANGE (SUBTYPE = number); CREATE TABLE a (r r)", "table public.a"),
        ("CREATE VIEW c AS SELECT '{27}'::number[]::text", "view public.c"),
        (
            "CREATE TABLE a (n number); ALTER TABLE u ALTER n SET DEFAULT '(27)'::a",
            "table public.u",
        ),
        ("CREATE TABLE p (n number) PARTITION BY LIST (n)", "column n of table public.p"),
        ("CREATE TEMP TABLE a (n text CHECK (luhn_valid(n)))", "a_n_check"),
        ("CREATE OPERATOR @@@ (RIGHTARG = text, FUNCTION = luhn_valid)", "operator public.@@@"),
        ("CREATE VIEW named AS SELECT luhn_valid(s => n) FROM t", "view public.named"),
        ("ALTER TABLE t ADD CONSTRAINT c CHECK (luhn_valid(s := n))", "constraint c"),
        (&function("ok(n text)", "BEGIN RETURN luhn_valid(s := n); END"), "public.ok(text)"),
        (&indexed(direct), "index public.i"),
        (&indexed("BEGIN RETURN (SELECT ok FROM v); END"), "index public.i"),
        (
            &indexed("BEGIN EXECUTE 'SELECT luhn_' || 'valid($1)' INTO n USING n; RETURN n; END"),
            "index public.i",
        ),
        (
            &format!(
                "{}; {}; ALTER TABLE t ADD CONSTRAINT c CHECK (ok(n))",
                function(r#""is good?"(n text)"#, direct),
                function("ok(n text)", r#"BEGIN RETURN "is good?"(n); END"#)
            ),
            "constraint c",
        ),
        (
            &(function("ok(n text)", other)
                + "; ALTER DOMAIN number ADD CONSTRAINT c CHECK (ok(VALUE) OR luhn_valid(VALUE))"),
            "constraint c",
        ),
        (&function("luhn_valid(s text, base int DEFAULT 10)", other), "luhn_valid(text,integer)"),
        (&function("luhn_valid(numeric)", other), "luhn_valid(numeric)"),
        (&function("luhn_valid(s text, alphabet text)", other), "luhn_valid(text,text)"),
        (&function("luhn_append(text)", other), "luhn_append(text)"),
        (&function("luhn_normalize(text)", other), "luhn_normalize(text)"),
        ("CREATE SCHEMA first; SET LOCAL search_path = first, public", "public.luhn_valid(text)"),
        ("SET LOCAL search_path = ''", "public.luhn_valid(text)"),
    ] {
        let error = session.error(&format!("{obstacle}; {}", adopt()));
        assert!(error.contains(name) && error.contains("manual route"), "{obstacle}\n{error}");
    }
    let old_snapshot = format!("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; {}", adopt());
    assert_eq!(session.outcome(&old_snapshot), "ERROR 25000");
    assert_eq!(session.run("TABLE v; SELECT extname FROM pg_extension"), "t\nplpgsql");

    // What has nothing to do with the functions, or stores nothing, is no obstacle.
    session.run(&indexed(other));
    session.run(&function("wrapper(n text)", direct));
    session.run(&adopt());
    assert_eq!(session.run("SELECT ok, wrapper('26') FROM v"), "f|t");
}

#[test]
fn no_locale_or_string_setting_hides_a_wrapper() {
    let server = Server::start();
    let turkish = "CREATE DATABASE d TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'tr-TR'";
    if server.connect("postgres").outcome(turkish).starts_with("ERROR") {
        skipped("adoption under tr-TR: this PostgreSQL has no ICU databases");
        server.connect("postgres").run("CREATE DATABASE d");
    }
    let mut session = server.connect("d");
    let function = |name: &str, call: &str| {
        format!(
            "CREATE FUNCTION {name}(n text) RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS 'BEGIN RETURN {call}; END'"
        )
    };
    session.run(&format!(
        "{ANY_DIGITS}; CREATE TABLE t (n text); {}; {}; {}; CREATE INDEX ON t (başka(n))",
        function("ölçü_iyi", "LUHN_VALID(n)"),
        function("dış", "ölçü_IYI(n)"),
        function("başka", "true")
    ));
    // PostgreSQL 19 has only the standard strings.
    let oldest_strings = if server.major() < 19 { "off" } else { "on" };
    for setting in [oldest_strings, "on"] {
        session.run(&format!("SET standard_conforming_strings = {setting}"));
        for (obstacle, name) in [
            ("CREATE INDEX i ON t (ölçü_iyi(n))", "index public.i"),
            ("CREATE INDEX i ON t (dış(n))", "index public.i"),
            (&function("named", "LUHN_VALID(ş => n)"), "argument name"),
        ] {
            let error = session.error(&format!("{obstacle}; {}", adopt()));
            assert!(error.starts_with("0A000") && error.contains(name), "{obstacle}\n{error}");
        }
    }
    session.run(&adopt());

    // Neither script so much as warns, and only a known portable version is adopted under this view.
    let portable = read("sql/luhn_portable.sql");
    let script = format!(
        "DROP EXTENSION luhn; SET standard_conforming_strings = {oldest_strings}; {portable} {portable}
         CREATE MATERIALIZED VIEW m AS SELECT luhn_valid('26'); {}",
        adopt()
    );
    assert_eq!(server.psql("d", script.as_bytes()), "");
}

#[test]
fn a_function_with_another_of_the_extensions_names_is_to_be_renamed() {
    let server = Server::start();
    let mut session = server.connect("postgres");
    session.run(ANY_DIGITS);
    session.run(
        "CREATE FUNCTION luhn_generate(bigint) RETURNS bigint LANGUAGE sql AS 'SELECT $1 * 10'",
    );
    let error = session.error(&adopt());
    assert!(error.starts_with("42P13 ERROR: cannot adopt public.luhn_generate(bigint)"), "{error}");
    assert!(error.contains("HINT: Rename your function") && !error.contains("argument"), "{error}");
    session.run("ALTER FUNCTION luhn_generate RENAME TO times_ten");
    session.run(&adopt());
    assert_matches_snapshot(&mut session);
}

#[test]
fn with_nothing_to_adopt_it_says_so() {
    assert_eq!(Server::start().connect("postgres").outcome(&adopt()), "ERROR 42883");
}

#[test]
fn an_edited_portable_version_is_not_trusted() {
    for_each_version(|server, script| {
        let mut session = server.ordinary_user();
        session.run(&script.replace("0303030303030303", "0000000000000000"));
        session.run("CREATE TABLE t (n text CHECK (luhn_valid(n))); INSERT INTO t VALUES ('50')");
        assert_eq!(session.outcome(&adopt()), "ERROR 23514");
    });
}

#[test]
fn nothing_that_another_role_wrote_runs_as_the_superuser() {
    let server = Server::start();
    let mut session = server.ordinary_user();
    session.run(&format!(
        "{ANY_DIGITS};
         CREATE FUNCTION not_as_superuser() RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS
             $$ BEGIN ASSERT current_user = 'app'; RETURN true; END $$;
         CREATE DOMAIN number AS text CHECK (luhn_valid(VALUE) AND current_user = 'app');
         CREATE TABLE t (n text CHECK (luhn_valid(n) AND current_user = 'app'), d number);
         CREATE INDEX ON t (n) WHERE not_as_superuser();
         INSERT INTO t VALUES ('26', '34')"
    ));
    let mut superuser = server.connect("postgres");
    assert_eq!(superuser.outcome("TABLE t"), "ERROR P0004");
    superuser.run(&adopt());
    assert_eq!(session.run("SELECT luhn_valid('27')"), "f");
}

#[test]
fn a_check_cannot_take_the_superusers_role_back() {
    let server = Server::start();
    let mut session = server.ordinary_user();
    session.run(&format!(
        "{ANY_DIGITS}; CREATE TABLE t (n text); INSERT INTO t VALUES ('26');
         ALTER TABLE t ADD CHECK (CASE WHEN luhn_valid(n) AND NOT luhn_valid('27') THEN set_config('role', 'none', true) <> '' END)"
    ));
    assert_eq!(session.outcome(&adopt()), "ERROR 42501");
}

#[test]
fn grants_are_kept_and_dumped() {
    let server = Server::start();
    let mut session = server.ordinary_user();
    session.run(ANY_DIGITS);
    session.run(
        "CREATE FUNCTION luhn_valid(bigint) RETURNS boolean LANGUAGE sql AS 'SELECT true';
         RESET ROLE; CREATE ROLE clerk; CREATE ROLE leaver; CREATE ROLE stranger; SET ROLE app;
         REVOKE ALL ON FUNCTION luhn_valid(text) FROM PUBLIC;
         GRANT EXECUTE ON FUNCTION luhn_valid(text) TO clerk, leaver",
    );
    session.run(&adopt());
    session.run("DROP OWNED BY leaver; DROP ROLE leaver");
    // A row here would name the dropped role in pg_upgrade's dump.
    assert_eq!(session.run("SELECT * FROM pg_init_privs WHERE privtype = 'e'"), "");
    let allowed = "SELECT role FROM unnest('{app,clerk,stranger}'::name[]) AS role
                   WHERE has_function_privilege(role, 'luhn_valid(text)', 'EXECUTE')";
    for mut session in [session, server.restored_copy("postgres")] {
        assert_eq!(session.run(allowed), "app\nclerk");
        assert_matches_snapshot(&mut session);
    }
}

/// A publisher of all its tables, with `t` under a hand-written function, and its subscriber.
fn replicas() -> [Server; 2] {
    let settings = ["wal_level = logical", "wal_retrieve_retry_interval = '200ms'"];
    let servers = [(); 2].map(|()| Server::start_with(env_path("LUHN_BINDIR"), &settings));
    let [mut publisher, mut subscriber] =
        servers.each_ref().map(|server| server.connect("postgres"));
    publisher.run(&format!(
        "{ANY_DIGITS}; CREATE TABLE t (n text CHECK (luhn_valid(n))); INSERT INTO t VALUES ('18');
         CREATE PUBLICATION everything FOR ALL TABLES"
    ));
    subscriber.run("CREATE TABLE t (n text)");
    subscriber.run(&format!(
        "CREATE SUBSCRIPTION s CONNECTION 'host={} user=postgres' PUBLICATION everything",
        servers[0].directory.display()
    ));
    subscriber.wait_for("SELECT srsubstate FROM pg_subscription_rel", "r");
    servers
}

#[test]
fn a_subscriber_goes_on() {
    let [publisher, subscriber] = &replicas();
    publisher.connect("postgres").run(&adopt());
    publisher.connect("postgres").run("INSERT INTO t VALUES ('26')");
    subscriber.connect("postgres").wait_for("TABLE t", "18\n26");
}

#[test]
fn the_manual_restarts_a_subscriber_that_logged_tables_stopped() {
    let [publisher, subscriber] = &replicas();
    // With the tables that the script of 0.2.0 had.
    let logged = adopt()
        .replace("UNLOGGED ", "")
        .replace("dependents", "users")
        .replace("(relation, generated)", "(relation, index)");
    publisher.connect("postgres").run(&format!("INSERT INTO t VALUES ('26'); {logged}"));
    let mut session = subscriber.connect("postgres");
    session.wait_for(
        &format!(
            "SELECT pg_read_file('{}/log') ~ 'ERROR.*luhn_adopt'",
            subscriber.directory.display()
        ),
        "t",
    );
    assert_eq!(session.run("TABLE t"), "18");
    docs::recipe("Restart a subscriber that the adoption of 0.2.0 stopped")
        .check(subscriber, "postgres", "");
    session.wait_for("TABLE t", "18\n26");
    session.run("DROP SCHEMA luhn_adopt CASCADE");
    publisher.connect("postgres").run("INSERT INTO t VALUES ('34')");
    session.wait_for("TABLE t", "18\n26\n34");
}
