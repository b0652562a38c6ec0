//! `luhn_scrub_value` on what needs a database of its own. tests/cases/values.tsv has the rest.

use crate::audit::CARD;
use crate::scrub_jsonb::DOCUMENTS;
use crate::server::{Server, skipped};

#[test]
fn random_json_is_scrubbed_as_its_jsonb_is() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(DOCUMENTS);
    // Each document as jsonb prints it, and again with other spacing, an exponent and some escapes.
    let properties = r#"
        SELECT bool_and(clean::jsonb::text = luhn_scrub(j, 0, 4, '*')::text), bool_or(luhn_audit_value(clean)),
               bool_and((clean::text <> written) = luhn_audit_value(written::json)),
               bool_and(luhn_scrub_value(j) = luhn_scrub(j, 0, 4, 'X')), count(*) FILTER (WHERE clean::text ~ '\(3\)') > 200
        FROM documents, unnest(ARRAY[j::text, replace(replace(replace(replace(jsonb_pretty(j),
                 '"4', '"\u0034'), '２', '\uff12'), '005.50', '00550e-2'), 'é', '\u00e9')]) AS written,
             luhn_scrub_value(written::json, mask => '*') AS clean"#;
    assert_eq!(session.run(properties), "t|f|t|t|t");
}

#[test]
fn a_domains_check_is_enforced_at_every_depth_and_only_on_what_changes() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(
        "CREATE FUNCTION lacks_x(text) RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN RETURN $1 !~ 'X'; END $$;
         CREATE DOMAIN plain AS text CONSTRAINT no_x CHECK (lacks_x(VALUE)); CREATE DOMAIN plainer AS plain;
         CREATE TYPE pair AS (id integer, list plain[]);
         CREATE DOMAIN list AS text[] CONSTRAINT no_x CHECK (lacks_x(VALUE[1]));
         CREATE TYPE note AS (body text); CREATE DOMAIN checked AS note CONSTRAINT no_x CHECK (lacks_x((VALUE).body))",
    );
    for value in [
        "'@'::plain",
        "'@'::plainer",
        "'{a,@}'::plain[]",
        r#"'{"(1,{@})"}'::pair[]"#,
        "'{@}'::list",
        "ROW('{@}'::list)",
        "ARRAY['(@)'::checked]",
    ] {
        let dirty = value.replace('@', CARD);
        let error =
            session.0.simple_query(&format!("SELECT luhn_scrub_value({dirty})")).unwrap_err();
        let error = error.as_db_error().unwrap();
        // The server's own error comes through with all its fields.
        let fields = (error.code().code(), error.constraint(), error.schema());
        assert_eq!(fields, ("23514", Some("no_x"), Some("public")), "{value}");
        let masked = value.replace('@', "############4242");
        let same =
            format!("SELECT luhn_scrub_value({dirty}, mask => '#')::text = ({masked})::text");
        assert_eq!(session.run(&same), "t", "{value}");
    }
    session.run(
        "CREATE TABLE t AS SELECT 'old'::plain; ALTER DOMAIN plain ADD CHECK (false) NOT VALID",
    );
    assert_eq!(session.run("SELECT luhn_scrub_value(t) FROM t"), "(old)");
}

#[test]
fn a_stored_row_keeps_its_added_dropped_and_toasted_columns() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(&format!(
        "CREATE TABLE t (gone text, id bigint, long text, other text); ALTER TABLE t ALTER other SET STORAGE EXTERNAL;
         INSERT INTO t VALUES ('{CARD}', {CARD}, repeat('{CARD}, ', 9000), repeat('a', 9000));
         ALTER TABLE t DROP gone, ADD late text DEFAULT '{CARD}', ADD empty json"
    ));
    let fields = "SELECT id, long = repeat('XXXXXXXXXXXX4242, ', 9000), other = repeat('a', 9000), late, empty
                  FROM (SELECT (luhn_scrub_value(t)).* FROM t) AS clean";
    assert_eq!(session.run(fields), format!("{CARD}|t|t|XXXXXXXXXXXX4242|NULL"));
}

#[test]
fn xml_stays_well_formed_or_raises_an_error() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    if !session.has_xml() {
        return skipped("scrubbing xml: this PostgreSQL lacks it");
    }
    let call = |mask| format!("SELECT luhn_scrub_value('<card{CARD}/>'::xml, mask => '{mask}')");
    assert_eq!(session.run(&call('X')), "<cardXXXXXXXXXXXX4242/>");
    assert_eq!(session.outcome(&call('*')), "ERROR 2200N");
    let was_ill_formed = r"SELECT strpos(luhn_scrub_value(xmlelement(name a, E'\x1b pay 4242424242424242'))::text, 'XXXXXXXXXXXX4242') > 0";
    assert_eq!(session.run(was_ill_formed), "t");
    assert_eq!(session.run(&was_ill_formed.replace("pay", "out of memory")), "t");

    // The setting would have the parser refuse both this content and what it becomes.
    session.run(&format!(
        "CREATE TABLE t AS SELECT 'a <card{CARD}/>'::xml AS x; SET xmloption = document"
    ));
    assert_eq!(session.outcome("SELECT luhn_scrub_value(x, mask => '*') FROM t"), "ERROR 2200N");
    let masked = session.run("SELECT luhn_scrub_value(x), current_setting('xmloption') FROM t");
    assert_eq!(masked, "a <cardXXXXXXXXXXXX4242/>|document");
}

#[test]
fn escapes_are_kept_in_an_encoding_that_lacks_their_characters() {
    let server = Server::start();
    let written = r#"["\u20ac \uff14\uff12\uff14\uff12\u00a04242 4242 4242 \ud83d\ude00", "\uabc4242 4242 4242 4242"]"#;
    for encoding in ["LATIN1", "EUC_JP", "SQL_ASCII"] {
        let mut session = server.database(encoding, encoding);
        let clean = format!("luhn_scrub_value('{written}'::json)");
        assert_eq!(session.run(&format!("SELECT luhn_audit_value({clean})")), "f", "{encoding}");
        let after_a_dash = r#"SELECT luhn_audit_value('"Visa \u20144111111111111111"'::json)"#;
        assert_eq!(session.run(after_a_dash), "t", "{encoding}");
        // It is still JSON.
        let text = session.run(&format!("SELECT {clean}::text::json"));
        assert!(text.starts_with(r#"["\u20ac XXXX\u00a0XXXX XXXX 4242 \ud83d\ude00", "#), "{text}");
    }
}

#[test]
fn a_char_keeps_its_length_where_a_masked_digit_has_fewer_characters() {
    let server = Server::start();
    for encoding in ["SQL_ASCII", "UTF8"] {
        let mut session = server.database(encoding, encoding);
        let lengths = "SELECT length(concat(luhn_scrub_value(n))), length(concat((luhn_scrub_value(ARRAY[n]))[1])),
                              luhn_scrub_value(n)::text
                       FROM CAST('４２４２４２４２４２４２４２４２' AS char(50)) AS n";
        assert_eq!(session.run(lengths), "50|50|XXXXXXXXXXXX４２４２");
    }
}

#[test]
fn a_domain_over_a_type_without_a_receive_function_is_checked() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(
        "CREATE TYPE words;
         CREATE FUNCTION words_in(cstring) RETURNS words LANGUAGE internal STRICT AS 'textin';
         CREATE FUNCTION words_out(words) RETURNS cstring LANGUAGE internal STRICT AS 'textout';
         CREATE TYPE words (INPUT = words_in, OUTPUT = words_out, LIKE = text, CATEGORY = 'S');
         CREATE DOMAIN note AS words CHECK (VALUE::text !~ '#')",
    );
    let call = |mask| format!("SELECT luhn_scrub_value(ARRAY['{CARD}'::note], mask => '{mask}')");
    assert_eq!(session.run(&call('X')), "{XXXXXXXXXXXX4242}");
    assert_eq!(session.outcome(&call('#')), "ERROR 23514");
}

#[test]
fn a_lexeme_may_be_longer_than_the_input_function_allows() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    if session.outcome("SELECT array_to_tsvector(ARRAY[repeat('a', 2047)])") == "ERROR 54000" {
        return skipped("a lexeme of 2,047 bytes: this PostgreSQL makes none");
    }
    for lexemes in [format!("'{CARD}', repeat('a', 2047)"), format!("rpad('{CARD}', 2047), 'a'")] {
        let left = format!("SELECT length(luhn_scrub_value(array_to_tsvector(ARRAY[{lexemes}])))");
        assert_eq!(session.run(&left), "1");
    }
}

#[test]
fn no_warning_of_the_xml_parser_quotes_a_card() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    if !session.has_xml() {
        return skipped("the warnings of the XML parser: this PostgreSQL lacks it");
    }
    // The parser warns of that value of xml:space. The mask spoils the name, so the old text is parsed too.
    let document = r#"('<a xml:space="x">' || luhn_append('424242424242424') || '<card4012888888881881/></a>')::xml"#;
    assert!(
        server
            .psql("d", format!("SELECT {document} IS NULL").as_bytes())
            .contains("4242424242424242")
    );
    session.run(&format!(
        "CREATE TABLE t AS SELECT {document} AS x; CREATE ROLE app; GRANT SELECT ON t TO app"
    ));

    let logged = server.log().len();
    let script = "SET ROLE app; SELECT luhn_scrub_value(x, mask => '#') FROM t; SELECT luhn_scrub_value(x) FROM t; SHOW client_min_messages";
    let output = server.psql("d", script.as_bytes()) + &server.log()[logged..];
    assert!(output.contains("would not be well formed") && output.contains("notice"), "{output}");
    assert!(!output.contains("42424242") && !output.contains("WARNING"), "{output}");
}
