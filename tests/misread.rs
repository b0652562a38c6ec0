//! The changelog's step for 1.2.0, on a database that has values which 1.1.0 accepted.

use crate::docs::{self, MISREAD};
use crate::old_package::install;
use crate::server::{Server, Session};

/// Of each table's rows, those with an `id` over 1,000 are misread. The extension is not in `public`.
const SHOP: &str = r"
    CREATE TABLE wallet (id integer PRIMARY KEY, pan varchar(30) NOT NULL UNIQUE CHECK (luhn_valid(pan, 'card')),
                         stored text GENERATED ALWAYS AS (luhn_canonical(pan, 'card')) STORED);
    COMMENT ON CONSTRAINT wallet_pan_check ON wallet IS 'ours';
    INSERT INTO wallet SELECT n, luhn_fake('card', n) FROM generate_series(1, 99) AS n;
    INSERT INTO wallet VALUES (100, '4242--4242--4242--4242'), (1001, '4242 4242 .... 4242'),
        (1002, '4242-4242- - -4242'), (1003, E'4242\342\200\223\342\200\223\342\200\2234242 4242');
    CREATE TABLE charges (card text REFERENCES wallet (pan) ON UPDATE CASCADE); INSERT INTO charges SELECT pan FROM wallet;
    CREATE VIEW endings AS SELECT right(stored, 4) FROM wallet;
    CREATE INDEX forms ON wallet (luhn_canonical(pan, 'card'));

    CREATE TABLE sorted (id integer, pan text) PARTITION BY LIST (luhn_valid(pan, 'card'));
    CREATE TABLE good PARTITION OF sorted (UNIQUE (id)) FOR VALUES IN (true); CREATE TABLE bad PARTITION OF sorted DEFAULT;
    INSERT INTO sorted SELECT id, pan FROM wallet;
    CREATE TABLE uses (id integer REFERENCES good (id) ON DELETE CASCADE); INSERT INTO uses SELECT id FROM good;

    CREATE TABLE parent (pan text CONSTRAINT same CHECK (luhn_valid(pan, 'card')));
    CREATE TABLE child (pan text CONSTRAINT same CHECK (luhn_valid(pan, 'card'))) INHERITS (parent);
    INSERT INTO child SELECT pan FROM wallet;
    CREATE TABLE clean (pan text CHECK (luhn_valid(pan, 'card'))); INSERT INTO clean SELECT pan FROM wallet WHERE id <= 100;

    CREATE FUNCTION fits(n bigint) RETURNS boolean IMMUTABLE LANGUAGE sql RETURN luhn_valid(n, 'imei');
    CREATE FUNCTION fits_too(n bigint) RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN public.FITS(n); END';
    CREATE OPERATOR ### (RIGHTARG = bigint, FUNCTION = fits_too);
    CREATE FUNCTION is_imei(n bigint) RETURNS boolean IMMUTABLE LANGUAGE sql AS 'SELECT OPERATOR(public.###) n';
    CREATE DOMAIN imei AS bigint CHECK (is_imei(VALUE));
    CREATE TABLE phones (id integer, imei imei, earlier imei[], reported bigint CHECK (fits(reported))) PARTITION BY RANGE (id);
    CREATE TABLE all_phones PARTITION OF phones DEFAULT;
    INSERT INTO phones SELECT id, n, ARRAY[n], n FROM (SELECT id, luhn_fake('imei', id)::bigint FROM generate_series(1, 99) AS id
        UNION VALUES (100, 12345678901237), (1001, 35209900123452), (1002, 18)) AS t (id, n);
    CREATE INDEX good_phones ON phones (id) WHERE fits_too(reported);
    SET client_min_messages = error; CREATE PUBLICATION everything FOR ALL TABLES";

/// It leaves the extension's version as it is, and reads these values as 1.1.0 did.
const LIKE_1_1_0: &str = r"
    CREATE OR REPLACE FUNCTION tools.luhn_valid(number text, scheme text) RETURNS boolean IMMUTABLE STRICT LANGUAGE sql AS 'SELECT true';
    CREATE OR REPLACE FUNCTION tools.luhn_valid(number numeric, scheme text) RETURNS boolean IMMUTABLE STRICT LANGUAGE sql AS 'SELECT true';
    CREATE OR REPLACE FUNCTION tools.luhn_canonical(number text, scheme text) RETURNS text IMMUTABLE STRICT LANGUAGE sql
        AS $$ SELECT regexp_replace(number, '\D', '', 'g') $$";

/// What the step's table says to do for the index, the generated column and the partition key.
const BY_HAND: &str = "
    DROP INDEX forms; CREATE INDEX forms ON wallet (luhn_try_canonical(pan, 'card'));
    ALTER TABLE wallet ALTER stored DROP EXPRESSION;
    ALTER TABLE uses DROP CONSTRAINT uses_id_fkey, ADD FOREIGN KEY (id) REFERENCES good (id) ON DELETE CASCADE NOT VALID";

const GOOD_PHONES: &str =
    "SET enable_seqscan = off; SELECT count(*) FROM phones WHERE fits_too(reported)";

fn new_shop(server: &Server) -> Session {
    let mut session = server.database("shop", "SQL_ASCII");
    session.run(
        "CREATE SCHEMA tools; ALTER EXTENSION luhn SET SCHEMA tools; ALTER ROLE postgres SET search_path = public, tools",
    );
    server.connect("shop")
}

/// Every row, with these of its columns.
fn rows(session: &mut Session, columns: &str) -> String {
    let tables = "wallet charges sorted uses parent clean phones".split(' ');
    let each = tables.map(|table| format!("SELECT {columns} FROM {table} AS t ORDER BY t::text;"));
    session.run(&each.collect::<String>())
}

/// `upgrade` puts the new release in the place of the old one.
fn take_the_step(server: &Server, upgrade: impl FnOnce()) {
    let mut old = server.connect("shop");
    old.run(&match server.major() {
        13 => SHOP
            .replace("RETURN luhn_valid(n, 'imei')", "AS $$ SELECT tools.luhn_valid(n, 'imei') $$"),
        _ => SHOP.to_owned(),
    });
    let published = "SELECT count(*) FROM pg_publication_tables";
    let before = (rows(&mut old, "ctid, xmin, t"), old.run(published));
    upgrade();
    let copy = |name: &str, pipe: &str| {
        let create = format!("createdb -T template0 -E SQL_ASCII {name}");
        let dump = "pg_dump --load-via-partition-root shop";
        server.shell("postgres", &format!("{create} && {dump} {pipe} -d {name}")).status.success()
    };
    assert!(!copy("too_early", "-Fc | pg_restore"));
    assert_eq!(server.connect("shop").run(GOOD_PHONES), "102");

    let output = server.psql("shop", docs::recipe(MISREAD).script().as_bytes());
    for listed in [
        "wallet_pan_check",
        "imei_check",
        "phones_reported_check",
        "good_phones",
        "public.forms",
        "wallet.stored",
        "public.sorted",
    ] {
        assert!(output.contains(listed), "{listed}\n{output}");
    }
    let mut session = server.connect("shop");
    session.run(BY_HAND);
    assert_eq!((rows(&mut session, "ctid, xmin, t"), session.run(published)), before);
    let checks =
        "SELECT conname, bool_or(convalidated), max(obj_description(oid)) FROM pg_constraint
                  WHERE contype = 'c' AND connamespace = 'public'::regnamespace GROUP BY 1 ORDER BY 1";
    let expected = "clean_pan_check|t|NULL\nimei_check|f|NULL\nphones_reported_check|f|NULL\nsame|f|NULL\nwallet_pan_check|f|ours";

    assert!(copy("custom", "-Fc | pg_restore") && copy("plain", "| psql -Xv ON_ERROR_STOP=1"));
    for database in ["shop", "custom", "plain"] {
        let mut copy = server.connect(database);
        assert_eq!(rows(&mut copy, "t"), rows(&mut session, "t"), "{database}");
        assert_eq!(copy.run(checks), expected, "{database}\n{output}");
        assert_eq!(copy.run(GOOD_PHONES), "100");
        for insert in ["phones VALUES (0, 18)", "wallet VALUES (0, '4000 0000 .... 0002')"] {
            assert_eq!(copy.outcome(&format!("INSERT INTO {insert}")), "ERROR 23514", "{insert}");
        }
        copy.assert_indexes_whole();
    }
}

#[test]
fn the_step_writes_no_row_and_lets_a_dump_restore() {
    let server = Server::start();
    let mut session = new_shop(&server);
    let real = session.run(
        "SELECT string_agg(pg_get_functiondef(oid), ';') FROM pg_proc WHERE proname IN ('luhn_valid', 'luhn_canonical')",
    );
    session.run(LIKE_1_1_0);
    take_the_step(&server, || drop(session.run(&real)));
}

#[test]
#[ignore = "needs the package of 1.1.0: make test-upgrade"]
fn it_does_so_from_the_real_1_1_0() {
    install("LUHN_OLD_DEB");
    let server = Server::start();
    new_shop(&server);
    take_the_step(&server, || install("LUHN_NEW_DEB"));
}
