//! Tests that run inside a backend. What needs a whole server is in tests/.

#[pgrx::pg_schema]
mod tests {
    use pgrx::prelude::*;

    /// The value of an SQL expression, as text.
    fn text(query: &str) -> String {
        Spi::get_one(&format!("SELECT ({query})::text")).unwrap().unwrap()
    }

    #[pg_test]
    fn luhn_check_digit_gives_the_digit() {
        assert_eq!(text("luhn_check_digit('374')"), "9");
        assert_eq!(text("luhn_check_digit('7992739871')"), "3");
        // The sum is a multiple of 10 already. The digit is then 0, and not 10.
        assert_eq!(text("luhn_check_digit('19')"), "0");
    }

    #[pg_test]
    fn luhn_append_puts_the_digit_at_the_end() {
        assert_eq!(text("luhn_append('374')"), "3749");
        assert_eq!(text("luhn_append('19')"), "190");
        assert_eq!(text("luhn_append('00374')"), "003749");
    }

    #[pg_test]
    fn luhn_valid_accepts_only_the_right_digit() {
        assert_eq!(text("luhn_valid('3749')"), "true");
        assert_eq!(text("luhn_valid('190')"), "true");
        assert_eq!(text("luhn_valid('3748')"), "false");
        assert_eq!(text("luhn_valid('37 49')"), "false");
        assert_eq!(text("luhn_valid('')"), "false");
    }

    #[pg_test]
    fn all_three_are_immutable_and_parallel_safe() {
        for function in ["luhn_check_digit", "luhn_append", "luhn_valid"] {
            let entry = format!("FROM pg_proc WHERE oid = '{function}(text)'::regprocedure");
            assert_eq!(text(&format!("SELECT provolatile {entry}")), "i", "{function}");
            assert_eq!(text(&format!("SELECT proparallel {entry}")), "s", "{function}");
        }
    }

    fn run(sql: &str) {
        Spi::run(sql).unwrap();
    }

    fn plan(command: &str) -> serde_json::Value {
        let explained = Spi::get_one::<pgrx::Json>(command).unwrap().unwrap();
        explained.0[0]["Plan"].clone()
    }

    fn check_cases(cases: &str) {
        run(include_str!("../tests/cases/check.sql"));
        let failures = Spi::get_one_with_args("SELECT pg_temp.failures($1)", &[cases.into()]);
        assert_eq!(failures, Ok(Some("")));
    }

    #[pg_test]
    fn text_cases() {
        check_cases(include_str!("../tests/cases/text.tsv"));
    }

    #[pg_test]
    fn extension_cases() {
        check_cases(include_str!("../tests/cases/extension.tsv"));
    }

    #[pg_test]
    fn real_data_cases() {
        check_cases(include_str!("../tests/cases/real_data.tsv"));
    }

    #[pg_test]
    fn shortened_cases() {
        check_cases(include_str!("../tests/cases/shortened.tsv"));
    }

    #[pg_test]
    fn identifiers_cases() {
        check_cases(include_str!("../tests/cases/identifiers.tsv"));
    }

    #[pg_test]
    fn cards_cases() {
        check_cases(include_str!("../tests/cases/cards.tsv"));
    }

    #[pg_test]
    fn numbers_cases() {
        check_cases(include_str!("../tests/cases/numbers.tsv"));
    }

    #[pg_test]
    fn scrub_cases() {
        check_cases(include_str!("../tests/cases/scrub.tsv"));
    }

    #[pg_test]
    fn audit_cases() {
        check_cases(include_str!("../tests/cases/audit.tsv"));
    }

    #[pg_test]
    fn values_cases() {
        check_cases(include_str!("../tests/cases/values.tsv"));
    }

    #[pg_test]
    fn planner_cases() {
        check_cases(include_str!("../tests/cases/planner.tsv"));
    }

    #[pg_test]
    fn error_messages() {
        check_cases(include_str!("../tests/cases/messages.tsv"));
    }

    /// Fills a column of this type by INSERT ... SELECT, then offers it a typo.
    fn check_column(column_type: &str) {
        run(&format!("CREATE TABLE t (n {column_type})"));
        run("INSERT INTO t SELECT luhn_append(i::text) FROM generate_series(0, 9999) AS i");
        run("DO $$ BEGIN INSERT INTO t VALUES ('27'); EXCEPTION WHEN check_violation THEN END $$");
        assert_eq!(text("SELECT count(*) FROM t"), "10000");
    }

    #[pg_test]
    fn a_check_constraint_refuses_only_a_typo() {
        check_column("text CHECK (luhn_valid(n))");
    }

    #[pg_test]
    fn a_domain_refuses_only_a_typo() {
        run("CREATE DOMAIN number AS varchar(9) CHECK (luhn_valid(VALUE))");
        check_column("number");
    }

    #[pg_test]
    fn a_generated_column_follows_its_payload() {
        run("CREATE TABLE t (p text, n text GENERATED ALWAYS AS (luhn_append(p)) STORED);
             INSERT INTO t VALUES ('374')");
        assert_eq!(text("SELECT n FROM t"), "3749");
        run("UPDATE t SET p = '19'");
        assert_eq!(text("SELECT n FROM t"), "190");
    }

    #[pg_test]
    fn an_expression_index_is_used() {
        run("CREATE TABLE t AS SELECT i || '-' || i AS n FROM generate_series(1, 5000) AS i;
             CREATE INDEX plain ON t (luhn_normalize(n));
             ANALYZE t");
        let query = "SELECT n FROM t WHERE luhn_normalize(n) = '4242'";
        assert_eq!(plan(&format!("EXPLAIN (FORMAT JSON) {query}"))["Index Name"], "plain");
        assert_eq!(text(query), "42-42");
    }

    #[pg_test]
    fn parallel_workers_run_the_functions() {
        run("CREATE TABLE t AS SELECT i FROM generate_series(1, 100000) AS i;
             SET LOCAL parallel_setup_cost = 0;
             SET LOCAL parallel_tuple_cost = 0;
             SET LOCAL min_parallel_table_scan_size = 0;
             SET LOCAL parallel_leader_participation = off");
        let gather = plan(
            "EXPLAIN (ANALYZE, FORMAT JSON) SELECT FROM t
             WHERE luhn_valid(i::text) AND luhn_valid(luhn_append(i::text)) AND luhn_check_digit(i::text) < 10",
        );
        assert!(gather["Workers Launched"].as_u64().unwrap() > 0);
        assert!(gather["Plans"][0]["Filter"].as_str().unwrap().contains("luhn_valid"));
        assert_eq!(gather["Actual Rows"].as_f64(), Some(9999.0));
    }

    #[pg_test]
    fn every_way_of_storing_a_value_is_read() {
        // The digits, the column's storage, its stored size, and whether it is out of line.
        for (digits, storage, size, out_of_line) in [
            (13, "extended", "= 14", false),
            (503, "extended", "= 507", false),
            (10_003, "extended", "< 1000", false),
            (10_003, "external", "= 10003", true),
            (1_000_003, "extended", "< 100000", true),
        ] {
            run(&format!(
                "CREATE TABLE t (p text); ALTER TABLE t ALTER p SET STORAGE {storage};
                 INSERT INTO t VALUES (repeat('9', {digits}))"
            ));
            assert_eq!(text(&format!("SELECT pg_column_size(p) {size} FROM t")), "true");
            let toasted = "SELECT pg_relation_size(reltoastrelid) > 0 FROM pg_class WHERE oid = 't'::regclass";
            assert_eq!(text(toasted), out_of_line.to_string());
            let results = "SELECT (luhn_check_digit(p), luhn_valid(p), luhn_append(p) = p || '3',
                                   luhn_normalize(p) = p) FROM t";
            assert_eq!(text(results), "(3,f,t,t)");
            run("DROP TABLE t");
        }
    }

    #[pg_test]
    fn a_scheme_can_change_from_call_to_call() {
        let from_rows = "SELECT array_agg(luhn_valid('12344', s)) FROM unnest('{il_id,il_id,card,IL_ID}'::text[]) AS s";
        assert_eq!(text(from_rows), "{t,t,f,t}");
        run("CREATE FUNCTION under(s text) RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN RETURN luhn_valid('12344', s); END $$;
             CREATE OPERATOR @@@ (LEFTARG = text, RIGHTARG = text, FUNCTION = luhn_valid)");
        assert_eq!(text("under('il_id'), under('card'), under('il_id')"), "(t,f,t)");
        assert_eq!(
            text("SELECT n @@@ ALL ('{il_id,card}'::text[]) FROM unnest('{12344}'::text[]) AS n"),
            "false"
        );
    }

    #[pg_test]
    fn a_number_column_reads_as_its_padded_text() {
        run("SELECT setseed(0.5);
             CREATE DOMAIN id AS bigint; CREATE DOMAIN amount AS numeric;
             CREATE TABLE t AS
                 SELECT n, n::amount AS a, CASE WHEN abs(n) < 9e18 AND n = trunc(n) THEN n::id END AS big,
                        CASE WHEN abs(n) < 2e9 AND n = trunc(n) THEN n::integer END AS small
                 FROM (SELECT round((random() - 0.1)::numeric * 10::numeric ^ width + floor(random() * 10)::numeric, scale)
                       FROM generate_series(0, 40) AS width, unnest('{-4,0,0,0,1,70}'::integer[]) AS scale,
                            generate_series(1, 40)) AS sample (n)");
        let checked = "
            SELECT bool_and(luhn_explain(n, 'fr_siren') = luhn_explain(padded, 'fr_siren') OR n <> trunc(n))
               AND bool_and(luhn_explain(n, 'card') = luhn_explain(plain, 'card') OR n <> trunc(n))
               AND bool_and(luhn_valid(padded, 'fr_siren') = ALL (array_remove(ARRAY[
                       luhn_valid(n, 'fr_siren'), luhn_valid(a, 'fr_siren'),
                       luhn_valid(big, 'fr_siren'), luhn_valid(small, 'fr_siren')], NULL)))
               AND bool_and(luhn_valid(big, 'card') = luhn_valid(plain, 'card'))
               AND count(*) FILTER (WHERE luhn_valid(small, 'fr_siren')) > 50
            FROM t, CAST(trim_scale(n) AS text) AS plain,
                 concat(CASE WHEN plain ~ '^[0-9]+$' THEN repeat('0', 9 - length(plain)) END, plain) AS padded";
        assert_eq!(text(checked), "true");
    }

    #[pg_test]
    fn a_tried_form_is_null_just_where_the_form_is_an_error() {
        run("CREATE FUNCTION caught(number anyelement, scheme text, as_of date) RETURNS text LANGUAGE plpgsql AS $$
             BEGIN
                 RETURN CASE WHEN as_of IS NULL THEN luhn_canonical(number, scheme) ELSE luhn_canonical(number, scheme, as_of) END;
             EXCEPTION WHEN data_exception THEN RETURN NULL;
             END $$;
             SELECT setseed(0.5);
             CREATE TABLE typed AS
             SELECT scheme, overlay(substr(luhn_fake(scheme, i), 1 + i % 2 * 2) PLACING substr('0123456789 -.+x', 1 + (random() * 30)::int, 1)
                                    FROM 1 + (random() * 12)::int FOR (random() * 0.7)::int) AS n
             FROM unnest('{card,il_id,se_personnummer,isin,iccid}'::text[]) AS scheme, generate_series(1, 400) AS i");
        for (n, rows) in [("n", "true"), ("n::numeric", "n ~ '^-?[0-9]+([.][0-9]+)?$'")] {
            let comparison = format!(
                "SELECT (bool_and(luhn_try_canonical({n}, scheme) IS NOT DISTINCT FROM caught({n}, scheme, NULL)),
                         bool_and(luhn_try_canonical({n}, scheme, '2026-01-01') IS NOT DISTINCT FROM caught({n}, scheme, '2026-01-01')),
                         count(luhn_try_canonical({n}, scheme)) BETWEEN 200 AND count(*) - 200)
                 FROM typed WHERE {rows}"
            );
            assert_eq!(text(&comparison), "(t,t,t)", "{n}");
        }
    }

    #[pg_test]
    fn an_integer_keeps_its_cast_and_matches_its_index() {
        run("CREATE TABLE t AS SELECT luhn_fake('us_npi', i)::bigint AS n FROM generate_series(1, 5000) AS i;
             INSERT INTO t VALUES (1999999993);
             CREATE INDEX wrong ON t (n) WHERE NOT luhn_valid(n, 'us_npi');
             ANALYZE t");
        let scan = plan(
            "EXPLAIN (FORMAT JSON) SELECT FROM t WHERE luhn_valid(scheme => 'us_npi', number => n)",
        );
        assert_eq!(scan["Filter"], "luhn_valid((n)::numeric, 'us_npi'::text)");
        run("SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off");
        let query = "SELECT n FROM t WHERE NOT luhn_valid(n, 'us_npi')";
        assert_eq!(plan(&format!("EXPLAIN (FORMAT JSON) {query}"))["Index Name"], "wrong");
        assert_eq!(text(query), "1999999993");
    }

    #[pg_test]
    fn the_three_card_functions_agree_however_the_text_is_stored() {
        for storage in ["extended", "external"] {
            run(&format!(
                "CREATE TABLE t (cards integer, body text); ALTER TABLE t ALTER body SET STORAGE {storage};
                 INSERT INTO t SELECT n, 'é' || repeat('né 4242 4242 4242 4242, ', n)
                 FROM unnest('{{0,1,20,500,20000}}'::integer[]) AS n"
            ));
            // In the select list, the function returns to the executor between cards.
            let agree = "
                SELECT bool_and(luhn_has_card(body) = (cards > 0) AND found = cards AND placed IS NOT FALSE
                                AND luhn_mask_cards(body) = replace(body, '4242 4242 4242 ', '**** **** **** '))
                FROM t, LATERAL (
                    SELECT count(*) AS found, bool_and((c).start % 24 = 5 AND (c).length = 19) AS placed
                    FROM (SELECT luhn_find_cards(body) AS c) AS hits) AS totals";
            assert_eq!(text(agree), "true");
            run("DROP TABLE t");
        }
    }

    #[pg_test]
    fn the_planner_knows_the_size_of_a_series() {
        run("CREATE TABLE t AS SELECT '1'::text AS p; ANALYZE t");
        for (query, rows) in [
            ("SELECT luhn_series('0998', '1001')", 4.0),
            ("SELECT * FROM luhn_series('000000001', '3' || '00000000')", 3e8),
            ("SELECT luhn_series(last => '75', first => '01')", 75.0),
            // The planner's least estimate.
            ("SELECT luhn_series('2', '1')", 1.0),
            // Unknown and bad bounds get the default, and no error until the call.
            ("SELECT luhn_series(p, '9') FROM t", 1000.0),
            ("SELECT luhn_series('x', '9')", 1000.0),
            ("SELECT luhn_series('1', '99')", 1000.0),
        ] {
            let estimate = plan(&format!("EXPLAIN (FORMAT JSON) {query}"));
            assert_eq!(estimate["Plan Rows"].as_f64(), Some(rows), "{query}");
        }
    }

    #[pg_test]
    fn a_series_starts_afresh_for_each_outer_row() {
        let firsts = "SELECT string_agg((SELECT luhn_series(i::text, '9') LIMIT 1), ' ')
                      FROM generate_series(1, 3) AS i";
        assert_eq!(text(firsts), "18 26 34");
    }
}
