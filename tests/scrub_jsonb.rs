//! `luhn_scrub` on random, deep and wide JSON. The core tests its search.

use crate::server::Server;

/// 2,000 seeded documents, whose few distinct keys often mask alike.
pub const DOCUMENTS: &str = r#"
    SELECT setseed(0.5);
    CREATE FUNCTION word() RETURNS text LANGUAGE sql AS $$
        SELECT (ARRAY['4242424242424242', '4000000000024242', '************4242', '************4242 (2)', 'é', '',
                      '4242424242424242 (2)', E'cc4111\t1111 1111 1111', '４２４２４２４２４２４２４２４２'])[1 + floor(random() * 9)] $$;
    CREATE FUNCTION document(depth integer) RETURNS jsonb LANGUAGE plpgsql AS $$ BEGIN RETURN
        CASE floor(random() * CASE WHEN depth > 0 THEN 6 ELSE 2 END)
        WHEN 0 THEN to_jsonb(word())
        WHEN 1 THEN ('[1.10, 4242424242424242, 378282246310005.50, -4242424242424242, 1e40, true, null, [], {}]'::jsonb)
                    -> floor(random() * 9)::integer
        WHEN 2 THEN (SELECT jsonb_agg(document(depth - 1)) FROM generate_series(0, (random() * 4)::integer))
        ELSE (SELECT jsonb_object_agg(word(), document(depth - 1)) FROM generate_series(0, (random() * 4)::integer)) END;
    END $$;
    CREATE TABLE documents AS SELECT document(n % 4) AS j FROM generate_series(1, 2000) AS n"#;

/// The same job in plain PL/pgSQL, on top of `luhn_scrub(text)`.
const ORACLE: &str = "
    CREATE FUNCTION oracle(j jsonb) RETURNS jsonb LANGUAGE plpgsql AS $$
    DECLARE result jsonb; entry record; name text; count integer;
    BEGIN
        CASE jsonb_typeof(j)
        WHEN 'array' THEN
            RETURN coalesce((SELECT jsonb_agg(oracle(value)) FROM jsonb_array_elements(j)), j);
        WHEN 'object' THEN
            result := '{}';
            FOR entry IN SELECT * FROM jsonb_each(j) WITH ORDINALITY ORDER BY luhn_scrub(key) <> key, ordinality LOOP
                name := luhn_scrub(entry.key); count := 1;
                WHILE result ? name LOOP
                    count := count + 1; name := format('%s (%s)', luhn_scrub(entry.key), count);
                END LOOP;
                result := result || jsonb_build_object(name, oracle(entry.value));
            END LOOP;
            RETURN result;
        ELSE
            RETURN CASE WHEN luhn_scrub(j #>> '{}') <> j #>> '{}' THEN to_jsonb(luhn_scrub(j #>> '{}')) ELSE j END;
        END CASE;
    END $$";

#[test]
fn random_json_loses_no_entry_and_agrees_with_an_oracle() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(DOCUMENTS);
    session.run(ORACLE);
    let properties = r"
        SELECT bool_and(clean::text = oracle(j)::text), bool_and(luhn_scrub(clean, 0, 0)::text = clean::text),
               bool_or(luhn_has_card(clean::text)),
               bool_and(jsonb_array_length(jsonb_path_query_array(j, 'strict $.**'))
                        = jsonb_array_length(jsonb_path_query_array(clean, 'strict $.**'))),
               count(*) FILTER (WHERE clean::text ~ '\(3\)') > 100, count(*) FILTER (WHERE clean = j) > 100
        FROM documents, luhn_scrub(j) AS clean";
    assert_eq!(session.run(properties), "t|t|f|t|t|t");
}

/// Past 32 entries, a container gives offsets among its lengths.
#[test]
fn a_card_is_found_at_any_place_in_a_wide_container() {
    let server = Server::start();
    let query = r#"
        WITH documents AS (
            SELECT jsonb_agg(value) AS list, jsonb_object_agg(repeat('k', n), value) AS object
            FROM generate_series(1, 100) AS place, generate_series(1, 100) AS n,
                unnest('{4242424242424242, "\"4242424242424242\"", [4242424242424242]}'::jsonb[]) AS card,
                coalesce(CASE n WHEN place THEN card END, '["x", 1.5, {"a": []}, null, "xyz"]'::jsonb -> n % 5) AS value
            GROUP BY place, card)
        SELECT count(*) FROM documents WHERE luhn_scrub(list) <> list AND luhn_scrub(object) <> object"#;
    assert_eq!(server.database("d", "UTF8").run(query), "300");
}

#[test]
fn json_is_scrubbed_at_the_greatest_depth_that_postgresql_reads() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    for (open, close) in [("[", "]"), (r#"{"a":"#, "}")] {
        let nested = |depth: usize, core: &str| {
            format!("(repeat('{open}', {depth}) || '{core}' || repeat('{close}', {depth}))::jsonb")
        };
        let depths: Vec<usize> = (0..200_000).collect();
        let greatest = depths.partition_point(|&depth| {
            session.outcome(&format!("SELECT {} IS NULL", nested(depth, "1"))) == "f"
        }) - 1;
        assert!((1_000..199_999).contains(&greatest));
        // The statement's own nesting takes a little of the stack.
        let [dirty, clean] =
            ["4242424242424242", r#""************4242""#].map(|core| nested(greatest - 20, core));
        assert_eq!(session.run(&format!("SELECT luhn_scrub({dirty})::text = {clean}::text")), "t");
    }
}

#[test]
fn a_hundred_thousand_keys_that_mask_alike_keep_their_values_in_order() {
    let server = Server::start();
    let query = "
        WITH cards AS (SELECT luhn_append((400000000000000 + n)::text) AS card, n FROM generate_series(1, 100000) AS n)
        SELECT count(*), bool_and(key = repeat('*', 16) || CASE value WHEN '1' THEN '' ELSE ' (' || value || ')' END)
        FROM jsonb_each_text(luhn_scrub((SELECT jsonb_object_agg(card, n) FROM cards), 0, 0))";
    assert_eq!(server.database("d", "UTF8").run(query), "100000|t");
}

#[test]
fn it_stays_out_of_indexes_and_generated_columns() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run("CREATE TABLE t (n text)");
    assert_eq!(session.outcome("CREATE INDEX ON t (luhn_scrub(n))"), "ERROR 42P17");
    let generated = "ALTER TABLE t ADD m text GENERATED ALWAYS AS (luhn_scrub(n)) STORED";
    assert_eq!(session.outcome(generated), "ERROR 42P17");
}
