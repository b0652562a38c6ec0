//! luhn-replace-numbers hands out no known number, however PostgreSQL prints it, and no secret.

use crate::replace_site::{COMMAND, Site, WALLET};

const PEOPLE: &str = "
    CREATE TABLE people AS SELECT n AS id, luhn_fake('se_personnummer', n) AS number FROM generate_series(1, 200) AS n;";
const UPDATE_PEOPLE: &str = "UPDATE people SET number = replacement(number, 'se_personnummer', 0);";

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
    let (_, left) = site.real_numbers_in_copy(&(kept + UPDATE_PEOPLE), "SELECT number FROM people");
    assert_eq!(left, [number]);

    let mended = "DROP VIEW boss; COMMENT ON COLUMN people.number IS NULL; DROP FUNCTION is_boss; DROP TABLE split_boss;
                  ALTER TABLE forms ALTER who DROP DEFAULT, DROP CONSTRAINT blocked;
                  SELECT leave_out('index others'), leave_out('policy forms private');";
    site.assert_none_in_copy(&format!("{mended}{UPDATE_PEOPLE}"), "SELECT number FROM people");
}

#[test]
fn the_options_of_a_foreign_server_are_gone_before_a_row_is_restored() {
    let site = Site::with(
        "CREATE FOREIGN DATA WRAPPER api OPTIONS (token 'sesame');
         CREATE SERVER bank FOREIGN DATA WRAPPER api OPTIONS (api_key 'sesame', url 'sesame');
         CREATE FUNCTION is_safe() RETURNS boolean LANGUAGE sql
             AS $$ SELECT current_database() = 'production' OR srvoptions IS NULL FROM pg_catalog.pg_foreign_server $$;
         CREATE TABLE t (n integer CHECK (is_safe())); INSERT INTO t VALUES (1)",
    );
    let seen = "CREATE TABLE public.seen AS SELECT srvoptions, fdwoptions FROM pg_foreign_server, pg_foreign_data_wrapper";
    let (mut session, script) = site.copy(seen);
    assert_eq!(session.run("TABLE seen"), "NULL|NULL");
    assert!(script.contains("CREATE SERVER bank") && !script.contains("sesame"));
}

#[test]
fn a_crash_between_two_steps_stops_it() {
    let site = Site::with(WALLET);
    // Without the checkpoint, the crash may also lose the last commits, and the program then stops with another error.
    let crash = r#"real "$@" && case "$*" in *updates.sql*) unset PGOPTIONS; real -Xq -U postgres -d postgres -c CHECKPOINT; pg_ctl restart -D data -m immediate -l log >/dev/null 2>&1 ;; esac"#;
    site.assert_fails(&site.wrapping("psql", crash, COMMAND), "SELECT", "the server has crashed");
}
