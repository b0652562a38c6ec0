//! Which columns stop luhn-replace-numbers, where that depends on the catalog or on the updates. replace/src/tests has the rest.

use crate::replace::site_of_the_manual;
use crate::replace_site::{COMMAND, ORDINARY, Site, UPDATE_WALLET, WALLET};
use crate::server::{read, skipped};

/// The list, without its counts.
#[track_caller]
fn forgotten(site: &Site, updates: &str) -> String {
    site.list(updates)
        .lines()
        .map(|line| line.rsplit_once(": ").unwrap().0.to_owned() + "\n")
        .collect()
}

#[test]
fn an_empty_file_lists_the_columns_of_the_manuals_tables_without_restoring_a_row() {
    let expected = "\
accounts.number looks like plain Luhn numbers
accounts.vat is built from known numbers, which look like se_orgnr
early_payments.card looks like card
firms.siren looks like ca_sin or fr_siren or il_id
firms.siret looks like card or fr_siret
index blocked_card has cards in its text
late_payments.card looks like card
members.amka looks like gr_amka
patients.number looks like se_personnummer
phones.imei looks like card or imei
receipts.card looks like card
tickets.history has se_personnummer in its text
tickets.order_ref has cards in its text
tickets.tags looks like card
transfers.payee looks like card
transfers.payer looks like card
wallet.pan looks like card
";
    let site = site_of_the_manual();
    site.change("ALTER TABLE firms ADD CHECK (current_database() = 'production')");
    let updates = "\u{feff}-- Nothing yet.\r\n\r\n";
    assert_eq!(forgotten(&site, updates), expected);
    let (list, page) = (site.list(""), read("docs/replace-numbers.md"));
    let sample = page.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(sample.lines().all(|line| list.lines().any(|own| own == line)), "{list}");
}

const ODD_COLUMNS: &str = r#"
    CREATE DOMAIN amka AS bigint; CREATE DOMAIN greek AS amka; CREATE SCHEMA "The Shop";
    CREATE TABLE "The Shop"."People %s" AS SELECT
        luhn_fake('gr_amka', n)::bigint::greek AS "Their No.",
        CASE WHEN n > 19997 THEN luhn_fake('se_personnummer', n) END AS mostly_null,
        CASE WHEN n > 19990 THEN luhn_fake('za_id', n) ELSE '9999999999999' END AS mostly_one_value,
        CASE WHEN n > 2000 THEN luhn_fake('us_npi', n) ELSE (7000000000 + n)::text END AS invalid_at_first,
        luhn_fake(('{se_personnummer,se_orgnr,se_personnummer,se_orgnr,se_personnummer,card}'::text[])[1 + n % 6], n) AS mixed,
        ARRAY[luhn_fake('gr_amka', n), NULL] AS several,
        CASE n WHEN 7 THEN '{"paid": 4242424242424242}'::jsonb END AS details,
        CASE n WHEN 7 THEN '4242424242424242'::bytea END AS attachment
    FROM generate_series(1, 20000) AS n;
    CREATE TABLE parent (pan text); CREATE TABLE child () INHERITS (parent);
    INSERT INTO parent VALUES ('4242424242424242'); INSERT INTO child VALUES ('5555555555554444');

    SELECT setseed(0.5);
    CREATE TABLE harmless AS SELECT
        10000000 + n AS id, 1700000000 + n * 37::bigint AS moment, md5(n::text)::uuid AS key, md5(n::text) AS hash,
        '+4670' || 1000000 + n * 7 AS mobile, '020-' || (1e6 + random() * 8e6)::integer AS phone,
        (2.1e9 + random() * 7e9)::bigint AS phone_number, (random() * 1e8)::numeric(12, 2) AS amount,
        (random() * 1e8)::bigint AS cents, round(random() * 1e8)::numeric(12, 2) AS whole, (random() * 1e7)::numeric::money AS price,
        date '2030-01-01' + n AS day, to_char(date '2030-01-01' + n, 'YYYYMMDD') AS printed_day, 'holder ' || n AS name, n::oid
    FROM generate_series(1, 5000) AS n;
    CREATE TABLE empty (pan text); CREATE TABLE no_columns (); INSERT INTO no_columns DEFAULT VALUES;
    CREATE MATERIALIZED VIEW later AS TABLE parent WITH NO DATA"#;

#[test]
fn identifiers_are_listed_however_they_are_stored_and_other_numbers_are_not() {
    let mut site = Site::with(ODD_COLUMNS);
    let expected = r#""The Shop"."People %s"."Their No." looks like gr_amka
"The Shop"."People %s".attachment looks like card
"The Shop"."People %s".details has cards in its text
"The Shop"."People %s".invalid_at_first looks like us_npi
"The Shop"."People %s".mixed looks like se_personnummer or se_orgnr or card
"The Shop"."People %s".mostly_null looks like se_personnummer
"The Shop"."People %s".mostly_one_value looks like card or za_id
"The Shop"."People %s".several looks like gr_amka
child.pan looks like card
parent.pan looks like card
"#;
    site.user = ORDINARY;
    assert_eq!(forgotten(&site, ""), expected);
    let updates = r#"DELETE FROM "The Shop"."People %s"; UPDATE ONLY parent SET pan = replacement(pan, 'card', 0);"#;
    assert_eq!(forgotten(&site, updates), "child.pan looks like card\n");
}

#[test]
fn a_column_that_changes_and_still_has_a_real_number_stops_it() {
    let site = Site::with(WALLET);
    for updates in [
        "DELETE FROM wallet WHERE id > 100",
        "UPDATE wallet SET pan = replacement(pan, 'card', 0) WHERE id > 1",
        r"UPDATE wallet SET pan = regexp_replace(pan, '....', '\& ', 'g')",
        "UPDATE wallet SET pan = 'was ' || pan",
        "ALTER TABLE wallet ALTER pan TYPE bigint USING pan::bigint",
        "CREATE TABLE public.new AS TABLE wallet; DROP TABLE wallet; ALTER TABLE new RENAME TO wallet",
        &format!("\\q\n{UPDATE_WALLET}"),
        &format!("{UPDATE_WALLET} ROLLBACK"),
    ] {
        assert_eq!(forgotten(&site, updates), "wallet.pan looks like card\n", "{updates}");
    }

    site.change(
        "CREATE TABLE moved (pan text, other text) PARTITION BY HASH (pan);
         CREATE TABLE moved_a PARTITION OF moved FOR VALUES WITH (MODULUS 2, REMAINDER 0);
         CREATE TABLE moved_b PARTITION OF moved FOR VALUES WITH (MODULUS 2, REMAINDER 1);
         INSERT INTO moved SELECT pan, pan FROM wallet;
         CREATE TABLE orders AS SELECT jsonb_build_object('name', 'x', 'pan', pan) AS details FROM wallet; DROP TABLE wallet",
    );
    let updates = "UPDATE moved SET pan = replacement(pan, 'card', 0); UPDATE orders SET details = details - 'name'";
    assert_eq!(
        forgotten(&site, updates),
        "moved_a.other looks like card\nmoved_b.other looks like card\norders.details has cards in its text\n"
    );
}

#[test]
fn a_column_passes_if_it_is_masked_emptied_dropped_or_kept() {
    let site = Site::with(&format!(
        "{WALLET} CREATE TABLE old () INHERITS (wallet); INSERT INTO old VALUES (0, 'paid by 4242 4242 4242 4242'), (0, 'no card')"
    ));
    for updates in [
        "UPDATE wallet SET pan = luhn_scrub(pan)",
        "UPDATE wallet SET pan = NULL WHERE luhn_audit_value(pan)",
        "UPDATE wallet SET pan = luhn_fake('card', 1 + id, seed => 7)",
        "TRUNCATE wallet",
        "ALTER TABLE wallet DROP pan",
        "DROP TABLE wallet CASCADE",
        "SELECT keep('wallet.pan'), keep('old.pan')",
        "SELECT keep('wallet.pan'), keep('old.pan'); ALTER TABLE wallet RENAME pan TO card",
        // A table without a schema is not dumped.
        &format!("CREATE TABLE helper AS TABLE wallet; {UPDATE_WALLET}"),
    ] {
        assert!(!site.copy(updates).1.contains("helper"));
    }
    assert_eq!(
        forgotten(&site, "SELECT keep('old.pan'), keep('wallet.id')"),
        "wallet.pan looks like card\n"
    );
    site.assert_fails(COMMAND, "SELECT keep('wallet.pam')", r#"no place is called "wallet.pam""#);
}

#[test]
fn a_table_that_cannot_be_read_is_an_error() {
    let mut site = Site::with(WALLET);
    site.user = ORDINARY;
    let hide = "ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY";
    for updates in [
        format!("ALTER TABLE wallet {hide}"),
        format!("CREATE TABLE public.new AS TABLE wallet; ALTER TABLE new {hide}; {UPDATE_WALLET}"),
    ] {
        site.assert_fails(COMMAND, &updates, "would be affected by row-level security");
    }
}

#[test]
fn a_type_that_may_hide_cards_needs_a_line() {
    let site = Site::with(
        "CREATE TYPE packed;
         CREATE FUNCTION packed_in(cstring) RETURNS packed LANGUAGE internal STRICT IMMUTABLE AS 'byteain';
         CREATE FUNCTION packed_out(packed) RETURNS cstring LANGUAGE internal STRICT IMMUTABLE AS 'byteaout';
         CREATE TYPE packed (INPUT = packed_in, OUTPUT = packed_out, LIKE = bytea);
         CREATE TABLE t AS SELECT 'packed away'::packed AS body",
    );
    assert_eq!(forgotten(&site, ""), "t.body has a type that may hide cards\n");
    site.copy("UPDATE t SET body = NULL");
}

#[test]
fn a_column_that_is_virtual_needs_no_line() {
    let site = Site::with(WALLET);
    if site.server.major() < 18 {
        return skipped("replacing beside a virtual column: it needs PostgreSQL 18");
    }
    site.change("ALTER TABLE wallet ADD again text GENERATED ALWAYS AS (pan || '') VIRTUAL");
    assert_eq!(forgotten(&site, ""), "wallet.pan looks like card\n");
}

#[test]
fn a_check_that_is_not_valid_and_that_of_a_domain_teach_too() {
    let site = Site::with(
        "CREATE DOMAIN siren AS integer CHECK (luhn_valid(VALUE, 'fr_siren')); CREATE DOMAIN phone AS text;
         CREATE TABLE t (account text, firms siren[], phone phone, other text);
         INSERT INTO t VALUES ('77000000001', '{732829320}', '352099001761482', '77000000012');
         ALTER TABLE t ADD CHECK (other IS NULL OR luhn_valid(account)) NOT VALID;
         ALTER DOMAIN phone ADD CHECK (luhn_try_canonical(VALUE, 'imei') IS NOT NULL) NOT VALID",
    );
    let expected = "t.account looks like plain Luhn numbers, as its CHECK says
t.firms looks like fr_siren, as its CHECK says
t.phone looks like imei, as its CHECK says
";
    assert_eq!(forgotten(&site, ""), expected);
}

#[test]
fn what_would_make_the_real_numbers_again_is_listed() {
    let site = Site::with(
        "CREATE SEQUENCE n; CREATE FUNCTION next_account() RETURNS text LANGUAGE sql AS $$ SELECT public.luhn_generate('78', 11, nextval('public.n')) $$;
         CREATE TABLE t (id integer, a text DEFAULT luhn_generate('77', 11, nextval('n'), 42), \"B\" text DEFAULT next_account(),
                         c text GENERATED ALWAYS AS (luhn_generate('79', 11, id)) STORED);
         INSERT INTO t SELECT generate_series(1, 30); CREATE TABLE unused (a text DEFAULT luhn_generate('7', 11, 1))",
    );
    let updates = r#"UPDATE t SET a = replacement(a, 2), "B" = replacement("B", 2);"#;
    assert_eq!(site.places(updates), ["t.c", r#"table t ("B")"#, "table t (a)"]);
    site.copy(&format!(
        r#"{updates} ALTER TABLE t ALTER a SET DEFAULT luhn_generate('77', 11, nextval('n'), 43), ALTER c DROP EXPRESSION;
           UPDATE t SET c = replacement(c, 2); SELECT keep('table t ("B")')"#
    ));
}
