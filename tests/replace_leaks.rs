//! examples/replace-numbers hands out no known number, wherever it stands, and lists no other number.

use crate::replace_site::{COMMAND, Site, UPDATE_WALLET, WALLET};

const PEOPLE: &str = "
    CREATE TABLE people AS SELECT n AS id, luhn_fake('se_personnummer', n) AS number FROM generate_series(1, 200) AS n;";
const UPDATE_PEOPLE: &str = "UPDATE people SET number = replacement(number, 'se_personnummer', 0);";

#[test]
fn a_column_of_two_identifiers_needs_both_replaced() {
    let site = Site::with(
        "CREATE TABLE t AS SELECT luhn_fake(CASE WHEN n % 4 = 0 THEN 'se_orgnr' ELSE 'se_personnummer' END, n) AS swedish,
                                  luhn_fake(CASE WHEN n % 4 = 0 THEN 'fr_siren' ELSE 'fr_siret' END, n) AS french
         FROM generate_series(1, 400) AS n",
    );
    let update = |column: &str, scheme: &str| {
        format!(
            "UPDATE t SET {column} = replacement({column}, '{scheme}', 0) WHERE luhn_valid({column}, '{scheme}');"
        )
    };
    let most = update("swedish", "se_personnummer") + &update("french", "fr_siret");
    assert_eq!(site.counts(&most), "t.french: 100 of 400\nt.swedish: 100 of 400");
    let all = most + &update("swedish", "se_orgnr") + &update("french", "fr_siren");
    site.assert_none_in_copy(&all, "SELECT swedish FROM t UNION ALL SELECT french FROM t");
}

const ELSEWHERE: &str = "
    CREATE TABLE fuel AS SELECT luhn_generate('7070', 16, generate_series(1, 100)) AS card;
    CREATE TYPE pair AS (label text, number text);
    CREATE TABLE history AS SELECT
        jsonb_build_object('old', jsonb_build_object('number', number::bigint)) AS change,
        'Called ' || overlay(right(number, 10) PLACING '-' FROM 7 FOR 0) || ' today' AS note,
        ('holder', number)::pair AS holder, to_tsvector('simple', 'about ' || number) AS words,
        'fuel ' || luhn_generate('7070', 16, id) AS receipt, 'charge_' || luhn_generate('7070', 16, id) || '_' || id AS key
    FROM people WHERE id <= 3;
    INSERT INTO history (note) SELECT 'Nothing new on day ' || generate_series(1, 97);
    CREATE TABLE visits (year integer, number text) PARTITION BY LIST (year);
    CREATE TABLE visits_new PARTITION OF visits FOR VALUES IN (2030);
    CREATE TABLE visits_old PARTITION OF visits DEFAULT;
    INSERT INTO visits SELECT CASE id WHEN 1 THEN 2029 ELSE 2030 END, number FROM people;
    INSERT INTO visits SELECT 2029, 'unknown ' || generate_series(1, 9)";

#[test]
fn a_number_that_is_replaced_in_its_column_may_stay_in_no_other() {
    let site = Site::with(&format!("{PEOPLE}{ELSEWHERE}"));
    let columns = format!(
        "{UPDATE_PEOPLE} UPDATE fuel SET card = replacement(card, 'card', 4);
         UPDATE visits_new SET number = replacement(number, 'se_personnummer', 0);"
    );
    let expected = "history.change: 3 of 3\nhistory.holder: 3 of 3\nhistory.key: 3 of 3\nhistory.note: 3 of 100\n\
                    history.receipt: 3 of 3\nhistory.words: 3 of 3\nvisits_old.number: 1 of 10";
    assert_eq!(site.counts(&columns), expected);

    let all = columns
        + "UPDATE visits_old SET number = replacement_in(number, 'se_personnummer', 0);
           UPDATE history SET change = replacement_in(change, 'se_personnummer', 0), note = replacement_in(note, 'se_personnummer', 0),
               holder = replacement_in(holder::text, 'se_personnummer', 0)::pair, words = NULL,
               receipt = replacement_in(receipt, 'card', 4), key = replacement_in(key, 'card', 4)";
    let real = "SELECT right(number, 10) FROM people UNION ALL TABLE fuel";
    let joined = "SELECT count(*) FROM history, people, fuel WHERE change #>> '{old,number}' = number AND (holder).number = number
                  AND strpos(replace(note, '-', ''), right(number, 10)) > 0 AND receipt = 'fuel ' || card AND key ^@ ('charge_' || card)";
    assert_eq!(site.assert_none_in_copy(&all, real).run(joined), "3");
}

#[test]
fn a_column_that_is_built_from_real_numbers_is_listed() {
    let site = Site::with(
        "CREATE TABLE t AS SELECT siren, 'FR' || to_char((12 + 3 * (siren::bigint % 97)) % 97, 'FM00') || siren AS vat,
                                  imei, left(imei, 14)::bigint AS short, left(imei, 14) || '07' AS with_version
         FROM generate_series(1, 150) AS n, luhn_fake('fr_siren', n) AS siren, luhn_fake('imei', n) AS imei",
    );
    let columns = "UPDATE t SET siren = replacement(siren, 'fr_siren', 0), imei = replacement(imei, 'imei', 8);";
    assert_eq!(site.places(columns), ["t.short", "t.vat", "t.with_version"]);
    site.copy(&format!(
        "{columns} UPDATE t SET vat = 'FR00' || siren, short = left(imei, 14)::bigint, with_version = left(imei, 14) || '07'"
    ));
}

#[test]
fn a_column_is_listed_though_most_of_it_is_not_valid_or_has_words_too() {
    let site = Site::with(
        "CREATE TABLE t AS SELECT
             CASE WHEN n % 5 < 2 THEN number ELSE left(number, -1) || (right(number, 1)::integer + 1) % 10 END AS two_fifths,
             overlay(right(luhn_fake('se_personnummer', n, 1), 10) PLACING '-' FROM 7 FOR 0) || ' (moved)' AS remark
         FROM generate_series(1, 300) AS n, luhn_fake('gr_amka', n) AS number",
    );
    let expected = "t.remark has se_personnummer in its text: 300 of 300 values\n\
                    t.two_fifths looks like gr_amka: 300 of 300 values\n";
    assert_eq!(site.list(""), expected);
    site.copy(
        "UPDATE t SET two_fifths = replacement(two_fifths, 'gr_amka', 0), remark = replacement_in(remark, 'se_personnummer', 0)",
    );
}

#[test]
fn a_mistyped_number_may_not_stay() {
    let site = Site::with(&format!(
        "{WALLET} UPDATE wallet SET pan = overlay(pan PLACING ((substr(pan, 9, 1)::integer + 1) % 10)::text FROM 9) WHERE id <= 5;
         CREATE TABLE notes AS SELECT 'tried ' || pan AS note FROM wallet WHERE id = 1"
    ));
    let only_valid = UPDATE_WALLET.replace(';', " WHERE luhn_valid(pan);");
    assert_eq!(site.counts(&only_valid), "notes.note: 1 of 1\nwallet.pan: 5 of 200");
    let all = format!("{UPDATE_WALLET} UPDATE notes SET note = replacement_in(note, 'card', 0)");
    let joined = "SELECT id FROM wallet JOIN notes ON note = 'tried ' || pan";
    assert_eq!(site.assert_none_in_copy(&all, "SELECT pan FROM wallet").run(joined), "1");
}

#[test]
fn a_card_of_the_thorough_rule_is_not_lost_by_a_change_beside_it() {
    let site = Site::with(
        r"CREATE TABLE t (url text, mail text, attachment bytea);
          INSERT INTO t VALUES ('/pay?c=my%204242424242424242', E'card 5555 5555\n> 5555 4444', 'card 4012.8888.8888.1881')",
    );
    let touched =
        "UPDATE t SET url = url || '&x', mail = 'Re: ' || mail, attachment = attachment || ' x'";
    assert_eq!(site.places(touched), ["t.attachment", "t.mail", "t.url"]);
    site.copy("UPDATE t SET url = luhn_scrub(url), mail = replacement_in(mail, 'card', 0), attachment = NULL");
}

#[test]
fn a_missed_row_is_listed_though_its_number_is_somebodys_stand_in() {
    let site = Site::with(WALLET);
    let updates = "INSERT INTO replacements SELECT 'card ' || max(pan) FILTER (WHERE id = 2), 'card ' || max(pan) FILTER (WHERE id = 1) FROM wallet;
                   UPDATE wallet SET pan = replacement(pan, 'card', 0) WHERE id > 1";
    assert!(site.counts(updates).starts_with("wallet.pan: "));
    site.copy(&updates.replace("id > 1", "true"));
}

/// Each `@` is the number of a person.
const OBJECTS: &str = "
    CREATE VIEW boss AS SELECT id FROM people WHERE number = '@';
    COMMENT ON COLUMN people.number IS 'such as @';
    CREATE FUNCTION is_boss(text) RETURNS boolean LANGUAGE sql AS $$ SELECT $1 = '@' $$;
    CREATE TABLE forms (id integer, who text DEFAULT '@', CONSTRAINT blocked CHECK (who <> '@'));
    CREATE INDEX others ON forms (id) WHERE who <> '@';
    CREATE POLICY private ON forms USING (who <> '@');
    CREATE TABLE split (who text) PARTITION BY LIST (who);
    CREATE TABLE split_boss PARTITION OF split FOR VALUES IN ('@')";

#[test]
fn a_number_in_the_schema_is_listed_and_each_name_can_be_kept() {
    let site = Site::with(PEOPLE);
    let number = site.server.connect("production").run("SELECT number FROM people WHERE id = 1");
    site.change(&OBJECTS.replace('@', &number));
    let places = site.places(UPDATE_PEOPLE);
    let expected = [
        "comment on COLUMN people.number",
        "function is_boss(text)",
        "index others",
        "policy forms private",
        "table attach split_boss",
        "table forms (CONSTRAINT blocked)",
        "table forms (who)",
        "view boss",
    ];
    assert_eq!(places, expected);
    let kept: String = places.iter().map(|place| format!("SELECT keep('{place}');")).collect();
    assert!(site.copy(&(kept + UPDATE_PEOPLE)).1.contains(&number));

    let mended = "DROP VIEW boss; COMMENT ON COLUMN people.number IS NULL; DROP FUNCTION is_boss; DROP TABLE split_boss;
                  ALTER TABLE forms ALTER who DROP DEFAULT, DROP CONSTRAINT blocked;
                  SELECT leave_out('index others'), leave_out('policy forms private');";
    site.assert_none_in_copy(&format!("{mended}{UPDATE_PEOPLE}"), "SELECT number FROM people");
}

#[test]
fn the_options_of_a_foreign_server_are_gone_before_the_updates_run() {
    let site = Site::with(
        "CREATE FOREIGN DATA WRAPPER api OPTIONS (token 'sesame');
         CREATE SERVER bank FOREIGN DATA WRAPPER api OPTIONS (api_key 'sesame', url 'sesame')",
    );
    let seen = "CREATE TABLE public.seen AS SELECT srvoptions, fdwoptions FROM pg_foreign_server, pg_foreign_data_wrapper";
    let (mut session, script) = site.copy(seen);
    assert_eq!(session.run("TABLE seen"), "NULL|NULL");
    assert!(script.contains("CREATE SERVER bank") && !script.contains("sesame"));
}

#[test]
fn a_crash_between_two_steps_stops_it() {
    let site = Site::with(WALLET);
    let crash = r#"real "$@" && case "$*" in *updates.sql*) pg_ctl restart -D data -m immediate -l log >/dev/null 2>&1 ;; esac"#;
    site.assert_fails(&site.wrapping("psql", crash, COMMAND), "", "the server has crashed");
}

#[test]
fn other_numbers_and_those_of_the_users_making_pass() {
    let site = Site::with(&format!(
        "{PEOPLE}{WALLET} SELECT setseed(0.5);
         CREATE TABLE logs AS SELECT n * 7919 + 100000000 AS key, (random() * 1e10)::numeric(14, 2) AS amount,
             format('%s call +4670%s from 10.%s.%s.7 took %s ns', to_char(moment, 'YYYY-MM-DD HH24:MI:SS.US'), 1000000 + n * 13,
                    n % 256, n / 256, (random() * 1e9)::integer) AS line,
             jsonb_build_object('at', (extract(epoch FROM moment) * 1000)::bigint, 'order', 5000000000 + n) AS event
         FROM generate_series(1, 3000) AS n, LATERAL (VALUES (timestamp '2030-01-01' + n * interval '77.123457 s')) AS t (moment)"
    ));
    assert_eq!(site.places(""), ["people.number", "wallet.pan"]);
    site.copy(
        "UPDATE people SET number = luhn_fake('se_personnummer', id, seed => 9); UPDATE wallet SET pan = luhn_fake('card', id);
         UPDATE logs SET line = line || ' ' || luhn_fake('card', 1)",
    );
}
