//! examples/replace-check.sql: which columns stop the command, and what lets them pass.

use crate::replace::site_of_the_manual;
use crate::replace_site::{COMMAND, ORDINARY, Site, UPDATE_WALLET, WALLET};
use crate::replacement::SCHEMES;
use crate::server::skipped;

/// The list, without its counts.
#[track_caller]
fn forgotten(site: &Site, updates: &str) -> String {
    site.list(updates)
        .lines()
        .map(|line| line.rsplit_once(": ").unwrap().0.to_owned() + "\n")
        .collect()
}

#[test]
fn an_empty_file_lists_the_columns_of_the_manuals_tables() {
    let expected = "\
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
transfers.payee looks like card
transfers.payer looks like card
wallet.pan looks like card
";
    assert_eq!(forgotten(&site_of_the_manual(), ""), expected);
}

#[test]
fn each_scheme_is_named_and_passes_once_it_is_replaced() {
    let each = |part: &str| SCHEMES.split(' ').map(|it| part.replace('@', it)).collect::<String>();
    let site = Site::with(&each(
        "CREATE TABLE @ AS SELECT typed, typed::numeric(22, 2) AS number FROM generate_series(1, 300) AS n, luhn_fake('@', n) AS typed;",
    ));
    let columns = forgotten(&site, "");
    for scheme in SCHEMES.split(' ') {
        let lines = columns.lines().filter_map(|line| line.strip_prefix(&format!("{scheme}.")));
        assert_eq!(lines.filter(|line| line.contains(scheme)).count(), 2, "{scheme}\n{columns}");
    }
    site.copy(&each(
        "UPDATE @ SET typed = replacement(typed, '@', 2), number = replacement(number, '@', 2);",
    ));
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
        "SELECT keep('wallet', 'pan')",
        // A table without a schema is not dumped.
        &format!("CREATE TABLE helper AS TABLE wallet; {UPDATE_WALLET}"),
    ] {
        assert!(!site.copy(updates).1.contains("helper"));
    }
    assert_eq!(
        forgotten(&site, "SELECT keep('old', 'pan'), keep('wallet', 'id')"),
        "wallet.pan looks like card\n"
    );
    let cause = r#"column "pam" of relation wallet does not exist"#;
    site.assert_fails(COMMAND, "SELECT keep('wallet', 'pam')", cause);
}

#[test]
fn where_every_number_is_somebodys_a_replaced_column_passes_and_a_forgotten_one_does_not() {
    let site = Site::with(
        "CREATE TABLE people AS SELECT luhn_append('19850312' || to_char(n, 'FM000'), 'se_personnummer') AS number
         FROM generate_series(1, 999) AS n;
         CREATE TABLE visits AS SELECT right(number, 10) AS number FROM people LIMIT 100;
         CREATE TABLE cards AS SELECT jsonb_build_array(luhn_generate('4242424242424', 16, generate_series(1, 70))) AS list",
    );
    // people has the same 999 numbers afterwards, which no check can tell from a forgotten column.
    let updates = "UPDATE cards SET list = jsonb_build_array(replacement(list ->> 0, 'card', 13));
                   UPDATE people SET number = replacement(number, 'se_personnummer', 8); SELECT keep('people', 'number');";
    assert_eq!(forgotten(&site, updates), "visits.number looks like se_personnummer\n");
    site.copy(&format!(
        "{updates} UPDATE visits SET number = replacement(number, 'se_personnummer', 8)"
    ));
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
