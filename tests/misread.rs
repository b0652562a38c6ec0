//! The changelog's steps for 1.2.0, on a database that has values which 1.1.0 accepted.

use crate::docs::{self, REBUILD, SET_ASIDE};
use crate::old_package::install;
use crate::server::{Server, Session, succeed};

/// Of each table's rows, those with an `id` over 1,000 are misread.
const SHOP: &str = r"
    CREATE TABLE wallet (id integer PRIMARY KEY, pan varchar(30) CHECK (luhn_valid(pan, 'card')),
                         stored text GENERATED ALWAYS AS (luhn_canonical(pan, 'card')) STORED);
    INSERT INTO wallet SELECT n, luhn_fake('card', n) FROM generate_series(1, 98) AS n;
    INSERT INTO wallet VALUES (99, '4242--4242--4242--4242'), (100, '4242. 4242. 4242. 4242'), (1001, '4242 4242 .... 4242'),
        (1002, '4242-4242- - -4242'), (1003, U&'4242\2013\2013\20134242 4242'), (1004, U&'42424242\FF0E\FF0E4242');
    CREATE TABLE charges (wallet integer REFERENCES wallet ON DELETE CASCADE); INSERT INTO charges SELECT id FROM wallet;
    CREATE VIEW endings AS SELECT right(stored, 4) FROM wallet;

    CREATE DOMAIN imei AS bigint CHECK (luhn_valid(VALUE, 'imei'));
    CREATE TABLE phones (id integer, imei imei, reported bigint) PARTITION BY RANGE (id);
    CREATE TABLE all_phones PARTITION OF phones DEFAULT;
    INSERT INTO phones SELECT n, number::bigint, number::bigint FROM generate_series(1, 98) AS n, luhn_fake('imei', n) AS number;
    INSERT INTO phones VALUES (99, 12345678901237, 12345678901237), (100, NULL, NULL), (1001, 35209900123452, 35209900123452), (1002, 18, 18);
    CREATE INDEX good_phones ON all_phones (id) WHERE luhn_valid(reported, 'imei')";

/// It leaves the extension's version as it is, and reads these values as 1.1.0 did.
const LIKE_1_1_0: &str = r"
    CREATE OR REPLACE FUNCTION luhn_valid(number text, scheme text) RETURNS boolean IMMUTABLE STRICT LANGUAGE sql AS 'SELECT true';
    CREATE OR REPLACE FUNCTION luhn_valid(number numeric, scheme text) RETURNS boolean IMMUTABLE STRICT LANGUAGE sql AS 'SELECT true';
    CREATE OR REPLACE FUNCTION luhn_canonical(number text, scheme text) RETURNS text IMMUTABLE STRICT LANGUAGE sql
        AS $$ SELECT regexp_replace(number, '\D', '', 'g') $$";

const GOOD_PHONES: &str =
    "SET enable_seqscan = off; SELECT count(*) FROM phones WHERE luhn_valid(reported, 'imei')";

fn set_aside(server: &Server, database: &str) -> String {
    let output = server.psql(database, docs::recipe(SET_ASIDE).script().as_bytes());
    for listed in ["wallet_pan_check", "imei_check", "wallet.stored"] {
        assert!(output.contains(listed) && !output.contains("ERROR"), "{output}");
    }
    output
}

fn assert_nothing_is_lost(session: &mut Session) {
    let rows = "SELECT count(*), count(pan), count(stored), (SELECT count(*) FROM charges) FROM wallet;
                SELECT count(*), count(imei), count(reported) FROM phones;
                SELECT count(*), count(coalesce(old_row ->> 'pan', old_row ->> 'imei')), min(old_row ->> 'id') FROM luhn_upgrade.misread";
    assert_eq!(session.run(rows), "104|100|100|104\n102|99|101\n6|6|1001");
    assert_eq!(session.run(GOOD_PHONES), "99");
    for insert in ["phones VALUES (0, 18)", "wallet VALUES (0, '4242 4242 .... 4242')"] {
        assert!(
            session.outcome(&format!("INSERT INTO {insert}")).starts_with("ERROR 2"),
            "{insert}"
        );
    }
    session.assert_indexes_whole();
}

/// The databases `early` and `late` are empty. `upgrade` puts the new release in the place of the old one.
fn take_the_steps(server: &Server, upgrade: impl FnOnce()) {
    for database in ["early", "late"] {
        server.connect(database).run(SHOP);
    }
    succeed(server.tool("pg_dump").args(["-Fc", "-f", "shop.dump", "early"]));
    let output = set_aside(server, "early");
    assert!(output.contains("good_phones") && output.contains("4242 4242 .... 4242"), "{output}");
    upgrade();
    set_aside(server, "late");
    for database in ["early", "late"] {
        assert_eq!(server.connect(database).run(GOOD_PHONES), "101");
        let output = server.psql(database, docs::recipe(REBUILD).script().as_bytes());
        assert!(!output.contains("ERROR"), "{output}");
        assert_nothing_is_lost(&mut server.connect(database));
    }
    assert_nothing_is_lost(&mut server.restored_copy("early"));

    let plain =
        server.shell("postgres", "createdb shop; createdb plain; pg_restore -d plain shop.dump");
    assert!(!plain.status.success());
    let commands = docs::recipe("Restore a dump that has misread values").commands;
    let (first, rest) = commands.split_once('\n').unwrap();
    succeed(&mut server.shell_command("postgres", first));
    set_aside(server, "shop");
    succeed(&mut server.shell_command("postgres", &format!("set -e; {rest}")));
    assert_nothing_is_lost(&mut server.connect("shop"));

    let mut script = succeed(server.tool("pg_restore").args(["-f", "-", "shop.dump"]));
    let steps = format!(
        "\nRESET search_path; {} ALTER DOMAIN imei DROP CONSTRAINT imei_check;",
        docs::recipe(SET_ASIDE).script()
    );
    script.insert_str(script.find("\nCOPY ").unwrap(), &steps);
    server.connect("postgres").run("CREATE DATABASE scripted");
    assert!(!server.psql("scripted", script.as_bytes()).contains("ERROR"));
    let last = rest.lines().skip(2).collect::<Vec<_>>().join(" && ").replace("shop", "scripted");
    succeed(&mut server.shell_command("postgres", &last));
    assert_nothing_is_lost(&mut server.connect("scripted"));
}

#[test]
fn the_steps_lose_no_row_of_a_database_or_of_its_dump() {
    let server = Server::start();
    let real = "SELECT string_agg(pg_get_functiondef(oid), ';') FROM pg_proc WHERE proname IN ('luhn_valid', 'luhn_canonical')";
    let databases = ["early", "late"].map(|database| {
        let mut session = server.database(database, "UTF8");
        let definitions = session.run(real);
        session.run(LIKE_1_1_0);
        (session, definitions)
    });
    take_the_steps(&server, || {
        for (mut session, definitions) in databases {
            session.run(&definitions);
        }
    });
}

#[test]
fn a_column_that_may_not_be_null_keeps_its_values() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(&format!("{LIKE_1_1_0}; {SHOP}; ALTER TABLE wallet ALTER pan SET NOT NULL"));
    let output = server.psql("d", docs::recipe(SET_ASIDE).script().as_bytes());
    assert!(output.contains("violates not-null constraint"), "{output}");
    session.run(
        "DROP TRIGGER misread_pan ON wallet; ALTER TABLE wallet DROP CONSTRAINT wallet_pan_check, DROP stored CASCADE,
             ADD stored text GENERATED ALWAYS AS (luhn_try_canonical(pan, 'card')) STORED",
    );
    assert!(!server.psql("d", docs::recipe(REBUILD).script().as_bytes()).contains("ERROR"));
    session.run("ALTER TABLE wallet ADD CHECK (luhn_valid(pan, 'card')) NOT VALID");
    assert_eq!(
        server.restored_copy("d").run("SELECT count(pan), count(stored) FROM wallet"),
        "104|100"
    );
}

#[test]
#[ignore = "needs the package of 1.1.0: make test-upgrade"]
fn they_lose_none_from_the_real_1_1_0() {
    install("LUHN_OLD_DEB");
    let server = Server::start();
    for database in ["early", "late"] {
        server.database(database, "UTF8");
    }
    take_the_steps(&server, || install("LUHN_NEW_DEB"));
}
