//! Every server encoding, against PostgreSQL's own conversions.

use crate::server::{Server, skipped};

/// Runs `sql` with no conversion between client and server, which MULE_INTERNAL needs.
fn ask(server: &Server, encoding: &str, sql: &str) -> String {
    let script = format!("\\encoding SQL_ASCII\n\\a\n\\t\n{sql}");
    server.psql(encoding, script.as_bytes()).trim().to_owned()
}

fn create(server: &Server, encoding: &str) {
    let sql = format!("CREATE DATABASE \"{encoding}\" TEMPLATE template0 ENCODING '{encoding}';");
    assert_eq!(server.psql("postgres", sql.as_bytes()), "");
    assert_eq!(ask(server, encoding, "CREATE EXTENSION luhn;"), "");
}

/// PostgreSQL 19 has dropped MULE_INTERNAL.
fn lacks(server: &Server, encoding: &str) -> bool {
    let is_lacking = encoding == "MULE_INTERNAL" && server.major() >= 19;
    if is_lacking {
        skipped("MULE_INTERNAL: this PostgreSQL lacks it");
    }
    is_lacking
}

#[test]
fn every_encoding_agrees_with_utf8() {
    let server = Server::start();
    let mut utf8 = server.database("d", "UTF8");
    // Every character that is removed or changed, and a few that are not.
    let inputs = utf8.run(
        "SELECT string_agg(format('(%s, %L::bytea, %L::bytea)', code, convert_to(typed, 'UTF8'),
                                  convert_to(luhn_normalize(typed), 'UTF8')), ',')
         FROM generate_series(128, 65535) AS code,
              LATERAL (SELECT '1' || chr(code) || '2' WHERE code NOT BETWEEN 55296 AND 57343) AS t (typed)
         WHERE luhn_normalize(typed) <> typed OR chr(code) IN ('é', 'ж', 'α', 'א', '一')",
    );
    // The encodings below 35 are those that a server can use. SQL_ASCII and MULE_INTERNAL do not
    // convert, and have tests of their own.
    let encodings = utf8.run(
        "SELECT name FROM generate_series(0, 34) AS id, pg_encoding_to_char(id) AS name
         WHERE name NOT IN ('SQL_ASCII', 'MULE_INTERNAL', '')",
    );
    assert!(encodings.lines().count() >= 33);
    for encoding in encodings.lines() {
        create(&server, encoding);
        let test = format!(
            "DO $$ DECLARE c record; typed text; other text; card text; body text; escape text; tested integer := 0; BEGIN
                FOR c IN SELECT * FROM (VALUES {inputs}) AS cases (code, typed, plain) LOOP
                    BEGIN
                        typed := convert_from(c.typed, 'UTF8');
                        CONTINUE WHEN convert_to(typed, 'UTF8') <> c.typed;
                    EXCEPTION WHEN data_exception THEN CONTINUE; END;
                    ASSERT convert_to(luhn_normalize(typed), 'UTF8') = c.plain, c.typed::text;
                    ASSERT NOT luhn_valid(typed) AND luhn_explain(typed) ->> 'position' = '2';
                    ASSERT luhn_valid(typed || '5', 'il_id') = luhn_valid(luhn_normalize(typed) || '5');
                    ASSERT luhn_valid('US0378331' || typed || '0', 'isin') = (luhn_normalize(typed) = '12');
                    ASSERT NOT luhn_mod_n_valid(typed, '0123456789');
                    other := substr(typed, 2, length(typed) - 2);
                    card := replace('4242 4242 4242 4242', ' ', other);
                    body := typed || ' ' || card || ' ' || typed || ' 378282246310005';
                    ASSERT ARRAY(SELECT substr(body, start, length) FROM luhn_find_cards(body)) = CASE
                        WHEN convert_to(other, 'UTF8') IN ('\\xc2a0', '\\xe28093') THEN ARRAY[card] END
                        || ARRAY['378282246310005'], c.typed::text;
                    ASSERT length(luhn_mask_cards(body)) = length(body);
                    ASSERT NOT luhn_has_card(luhn_scrub(body)) AND length(luhn_scrub(body)) = length(body);
                    ASSERT (luhn_scrub(card) <> card) = (luhn_normalize(typed) = '12' AND convert_to(other, 'UTF8') <> '\\xefbc8e');
                    escape := '\\u' || lpad(to_hex(c.code), 4, '0');
                    FOREACH body IN ARRAY ARRAY['\"Visa @4111111111111111\"', '\"4242@4242 @ 4242@4242@\"', '\"@@@@ 4242 4242 4242\"',
                                                '\"1@-4111111111111111\"', '{{\"@ 4111111111111111\": 1, \"@ 4000000000061111\": 2}}'] LOOP
                        body := replace(body, '@', escape);
                        ASSERT luhn_audit_value(body::json) = luhn_audit_value(body::jsonb), body;
                        ASSERT luhn_scrub_value(body::json)::jsonb = luhn_scrub_value(body::jsonb), body;
                    END LOOP;
                    tested := tested + 1;
                END LOOP;
                ASSERT tested > 0 AND luhn_append('374') = '3749';
            END $$;"
        );
        assert_eq!(ask(&server, encoding, &test), "", "{encoding}");
        utf8.run(&format!("DROP DATABASE \"{encoding}\""));
    }
}

#[test]
fn full_width_digits_are_scrubbed_in_every_encoding_that_has_them() {
    let server = Server::start();
    let scrubbed = |typed: &str, clean: &str| format!("SELECT luhn_scrub({typed}) = {clean};");
    for encoding in
        ["EUC_JP", "EUC_JIS_2004", "EUC_CN", "EUC_KR", "EUC_TW", "SQL_ASCII", "MULE_INTERNAL"]
    {
        if lacks(&server, encoding) {
            continue;
        }
        create(&server, encoding);
        let [typed, clean] =
            ["一３７８２　８２２４６３－１０００５一", "一****　******－*０００５一"].map(|text| {
                let hex: String = text.bytes().map(|byte| format!("{byte:02x}")).collect();
                match encoding {
                    "MULE_INTERNAL" => {
                        format!(r"convert_from(convert('\x{hex}', 'UTF8', 'EUC_JP'), 'EUC_JP')")
                    }
                    _ => format!(r"convert_from('\x{hex}', 'UTF8')"),
                }
            });
        assert_eq!(ask(&server, encoding, &scrubbed(&typed, &clean)), "t", "{encoding}");
    }
    // Seventeen kanji, whose bytes from the second on spell a card in full-width digits.
    let kanji = format!(r"E'\xb0{}\xa1'", r"\xa3\xb4\xa3\xb2".repeat(8));
    assert_eq!(ask(&server, "EUC_JP", &scrubbed(&kanji, &kanji)), "t");
}

#[test]
fn characters_are_named_and_kept_in_the_databases_encoding() {
    let server = Server::start();
    // Each text is 1, a character that is dropped, 2, a character that stays, 3.
    for (encoding, dropped, dropped_name, kept, kept_name) in [
        ("UTF8", r"\xc2\xa0", "U+00A0", r"\xf0\x9f\x98\x80", "Character U+1F600"),
        ("LATIN1", r"\xa0", "U+00A0", r"\xe9", "Character U+00E9"),
        ("WIN1252", r"\xad", "U+00AD", r"\x81", "Byte 0x81"),
        ("SQL_ASCII", r"\xc2\xa0", "U+00A0", r"\xe9", "Byte 0xE9"),
        ("EUC_JP", r"\xa1\xa1", "U+3000", r"\xa4\xa2", "Character U+3042"),
        ("EUC_KR", r"\xa1\xa1", "U+3000", r"\xfe\xfe", "Byte 0xFE"),
        ("MULE_INTERNAL", r"\x92\xa1\xa1", "U+3000", r"\x81\xe9", "Character U+00E9"),
    ] {
        if lacks(&server, encoding) {
            continue;
        }
        create(&server, encoding);
        let typed = format!("E'1{dropped}' || E'2{kept}' || '3'");
        let answers = format!(
            "SELECT luhn_valid({typed}), luhn_normalize({typed}) = E'12{kept}' || '3',
                    (SELECT start = length({typed}) + 2 FROM luhn_find_cards({typed} || ' 378282246310005')),
                    luhn_explain({typed}, 'card') ->> 'message';
             SELECT luhn_append({typed});"
        );
        let expected = format!(
            "f|t|t|{kept_name} at position 4 is not a digit.\nERROR:  invalid Luhn payload\n\
             DETAIL:  Character {dropped_name} at position 2 is not a digit."
        );
        assert_eq!(ask(&server, encoding, &answers), expected, "{encoding}");
    }
}
