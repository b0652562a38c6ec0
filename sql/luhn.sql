-- The extension's catalog. The build installs this file as luhn--VERSION.sql.

\echo Use "CREATE EXTENSION luhn" to load this file. \quit

-- The check digit. luhn_valid never raises an error here, so it is leakproof.

CREATE FUNCTION luhn_check_digit(payload text) RETURNS integer
    AS 'MODULE_PATHNAME', 'luhn_check_digit_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_check_digit(text) IS 'Luhn check digit of a payload of ASCII digits';

CREATE FUNCTION luhn_append(payload text) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_append_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_append(text) IS 'payload followed by its Luhn check digit';

CREATE FUNCTION luhn_valid(number text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_valid_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION luhn_valid(text) IS 'whether text is ASCII digits that end in their Luhn check digit';

CREATE FUNCTION luhn_check_digit(payload bigint) RETURNS integer
    AS 'MODULE_PATHNAME', 'luhn_check_digit_bigint_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_check_digit(bigint) IS 'Luhn check digit of a non-negative integer';

CREATE FUNCTION luhn_append(payload bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'luhn_append_bigint_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_append(bigint) IS 'integer followed by its Luhn check digit';

CREATE FUNCTION luhn_valid(number bigint) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_valid_bigint_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION luhn_valid(bigint) IS 'whether an integer ends in its Luhn check digit';

CREATE FUNCTION luhn_explain(number text) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'luhn_explain_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION luhn_explain(text) IS 'verdict of luhn_valid, with its reason';

CREATE FUNCTION luhn_explain(number bigint) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'luhn_explain_bigint_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION luhn_explain(bigint) IS 'verdict of luhn_valid on an integer, with its reason';

CREATE FUNCTION luhn_normalize(number text) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_normalize_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_normalize(text) IS 'typed or pasted number as plain digits';

-- Numbers in bulk.

CREATE FUNCTION luhn_series_support(request internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'luhn_series_support_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_series_support(internal) IS 'planner support for luhn_series';

CREATE FUNCTION luhn_series(first text, last text) RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'luhn_series_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE
    SUPPORT luhn_series_support;
COMMENT ON FUNCTION luhn_series(text, text) IS 'every payload in a range, in order, with its Luhn check digit';

CREATE FUNCTION luhn_generate(prefix text, length integer, n bigint, seed bigint DEFAULT 0) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_generate_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_generate(text, integer, bigint, bigint) IS 'n-th valid number of a prefix and length, in shuffled order';

CREATE FUNCTION luhn_fake(scheme text, n bigint, seed bigint DEFAULT 0) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_fake_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_fake(text, bigint, bigint) IS 'n-th invented number of a scheme';

-- Schemes. An unknown name raises an error, so none of these is leakproof.

CREATE FUNCTION luhn_check_digit(payload text, scheme text) RETURNS integer
    AS 'MODULE_PATHNAME', 'luhn_check_digit_scheme_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_check_digit(text, text) IS 'check digit of a payload under a scheme';

CREATE FUNCTION luhn_append(payload text, scheme text) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_append_scheme_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_append(text, text) IS 'payload as given, followed by its check digit under a scheme';

CREATE FUNCTION luhn_valid(number text, scheme text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_valid_scheme_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_valid(text, text) IS 'whether a number, as typed, is valid under a scheme';

CREATE FUNCTION luhn_explain(number text, scheme text) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'luhn_explain_scheme_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION luhn_explain(text, text) IS 'verdict of luhn_valid under a scheme, with its reason';

-- One stored form.

CREATE FUNCTION luhn_canonical(number text, scheme text) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_canonical_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_canonical(text, text) IS 'the one spelling to store of a valid number';

CREATE FUNCTION luhn_canonical(number text, scheme text, as_of date) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_canonical_as_of_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_canonical(text, text, date) IS 'the one spelling to store, with a missing century taken from a date';

CREATE FUNCTION luhn_try_canonical(number text, scheme text) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_try_canonical_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_try_canonical(text, text) IS 'the one spelling to store of a number, or NULL if it has none';

CREATE FUNCTION luhn_try_canonical(number text, scheme text, as_of date) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_try_canonical_as_of_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_try_canonical(text, text, date) IS 'the one spelling to store or NULL, with a missing century taken from a date';

-- Number columns. Nothing uses the support function, but grants in dumps of 0.2.0 can name it.

CREATE FUNCTION luhn_valid_support(request internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'luhn_valid_support_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_valid_support(internal) IS 'unused; kept for dumps that name it';

CREATE FUNCTION luhn_valid(number numeric, scheme text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_valid_numeric_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_valid(numeric, text) IS 'whether a number, with its leading zeros put back, is valid under a scheme';

CREATE FUNCTION luhn_explain(number numeric, scheme text) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'luhn_explain_numeric_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION luhn_explain(numeric, text) IS 'verdict of luhn_valid on a number column, with its reason';

CREATE FUNCTION luhn_canonical(number numeric, scheme text) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_canonical_numeric_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_canonical(numeric, text) IS 'the one spelling to store of a value from a number column';

CREATE FUNCTION luhn_canonical(number numeric, scheme text, as_of date) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_canonical_numeric_as_of_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_canonical(numeric, text, date) IS 'the same for a number column, with a century from a date';

CREATE FUNCTION luhn_try_canonical(number numeric, scheme text) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_try_canonical_numeric_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_try_canonical(numeric, text) IS 'the one spelling to store of a value from a number column, or NULL';

CREATE FUNCTION luhn_try_canonical(number numeric, scheme text, as_of date) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_try_canonical_numeric_as_of_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_try_canonical(numeric, text, date) IS 'the one spelling to store of a value from a number column or NULL, with a century from a date';

-- Luhn mod N.

CREATE FUNCTION luhn_mod_n_check_character(payload text, alphabet text) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_mod_n_check_character_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_mod_n_check_character(text, text) IS 'Luhn mod N check character of a payload';

CREATE FUNCTION luhn_mod_n_append(payload text, alphabet text) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_mod_n_append_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_mod_n_append(text, text) IS 'payload followed by its Luhn mod N check character';

CREATE FUNCTION luhn_mod_n_valid(number text, alphabet text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_mod_n_valid_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_mod_n_valid(text, text) IS 'whether text ends in its Luhn mod N check character';

-- Card numbers in text.

CREATE FUNCTION luhn_has_card(body text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_has_card_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_has_card(text) IS 'whether free text holds a card number';

CREATE FUNCTION luhn_find_cards(body text) RETURNS TABLE (start integer, length integer, number text)
    AS 'MODULE_PATHNAME', 'luhn_find_cards_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE ROWS 1;
COMMENT ON FUNCTION luhn_find_cards(text) IS 'position, length and digits of each card number in free text';

CREATE FUNCTION luhn_mask_cards(body text, keep_first integer DEFAULT 0, keep_last integer DEFAULT 4) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_mask_cards_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_mask_cards(text, integer, integer) IS 'free text with the digits of its card numbers starred';

-- The numbers of any scheme in text. The search may get better with each release, so it is STABLE.

CREATE FUNCTION luhn_find_numbers(body text, scheme text) RETURNS TABLE (start integer, length integer, number text)
    AS 'MODULE_PATHNAME', 'luhn_find_numbers_wrapper' LANGUAGE c STABLE STRICT PARALLEL SAFE ROWS 1;
COMMENT ON FUNCTION luhn_find_numbers(text, text) IS 'position, length and digits of each valid number of a scheme in free text';

-- Cleaning up. The search may get better with each release, so these are STABLE.

CREATE FUNCTION luhn_scrub(body text, keep_first integer DEFAULT 0, keep_last integer DEFAULT 4) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_scrub_wrapper' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_scrub(text, integer, integer) IS 'text with its card numbers starred, after a thorough search';

CREATE FUNCTION luhn_scrub(body jsonb, keep_first integer DEFAULT 0, keep_last integer DEFAULT 4) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'luhn_scrub_jsonb_wrapper' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION luhn_scrub(jsonb, integer, integer) IS 'JSON with the card numbers in its strings, keys and numbers starred';

CREATE FUNCTION luhn_scrub(body text, keep_first integer, keep_last integer, mask text) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_scrub_masked_wrapper' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_scrub(text, integer, integer, text) IS 'text with its card numbers masked by *, X, x or #';

CREATE FUNCTION luhn_scrub(body jsonb, keep_first integer, keep_last integer, mask text) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'luhn_scrub_jsonb_masked_wrapper' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION luhn_scrub(jsonb, integer, integer, text) IS 'JSON with its card numbers masked by *, X, x or #';

CREATE FUNCTION luhn_audit_value(value anyelement) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_audit_value_wrapper' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_audit_value(anyelement) IS 'whether luhn_audit would count a value, of any type';

-- A domain's CHECK may call a function that is not safe in a parallel worker, so this is not either.
CREATE FUNCTION luhn_scrub_value(value anyelement,
                                 keep_first integer DEFAULT 0, keep_last integer DEFAULT 4, mask text DEFAULT 'X') RETURNS anyelement
    AS 'MODULE_PATHNAME', 'luhn_scrub_value_wrapper' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION luhn_scrub_value(anyelement, integer, integer, text) IS 'a value or a row, of any type, with its card numbers masked';

-- Its own queries can have workers, but it starts subtransactions, so the query that calls it cannot.
CREATE FUNCTION luhn_audit(target regclass DEFAULT NULL)
    RETURNS TABLE (relation regclass, attribute name, rows_read bigint, rows_with_cards bigint, skipped text)
    AS 'MODULE_PATHNAME', 'luhn_audit_wrapper' LANGUAGE c STABLE ROWS 10
    SET search_path = pg_catalog, pg_temp SET row_security = off SET jit = off;
COMMENT ON FUNCTION luhn_audit(regclass) IS 'columns that hold card numbers, and what could not be read';

CREATE FUNCTION luhn_scrub_sql(relation regclass, attribute name,
                               keep_first integer DEFAULT 0, keep_last integer DEFAULT 4, mask text DEFAULT 'X') RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_scrub_sql_wrapper' LANGUAGE c STABLE STRICT COST 1000 SET search_path = pg_catalog, pg_temp;
COMMENT ON FUNCTION luhn_scrub_sql(regclass, name, integer, integer, text) IS 'the statement that cleans one column of its card numbers';
