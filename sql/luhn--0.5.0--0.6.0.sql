-- What 0.6.0 adds. It fails if a function of the user's own is in the way of a new one.
-- docs/upgrading.md says what to do then.

\echo Use "ALTER EXTENSION luhn UPDATE TO '0.6.0'" to load this file. \quit

CREATE FUNCTION luhn_explain(number bigint) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'luhn_explain_bigint_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION luhn_explain(bigint) IS 'verdict of luhn_valid on an integer, with its reason';

CREATE FUNCTION luhn_try_canonical(number text, scheme text) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_try_canonical_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_try_canonical(text, text) IS 'the one spelling to store of a number, or NULL if it has none';

CREATE FUNCTION luhn_try_canonical(number text, scheme text, as_of date) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_try_canonical_as_of_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_try_canonical(text, text, date) IS 'the one spelling to store or NULL, with a missing century taken from a date';

CREATE FUNCTION luhn_try_canonical(number numeric, scheme text) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_try_canonical_numeric_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_try_canonical(numeric, text) IS 'the one spelling to store of a value from a number column, or NULL';

CREATE FUNCTION luhn_try_canonical(number numeric, scheme text, as_of date) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_try_canonical_numeric_as_of_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_try_canonical(numeric, text, date) IS 'the one spelling to store of a value from a number column or NULL, with a century from a date';
