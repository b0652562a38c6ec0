-- What 0.4.0 changes. It fails if a function of the user's own is in the way of a new one.
-- docs/upgrading.md says what to do then.

\echo Use "ALTER EXTENSION luhn UPDATE TO '0.4.0'" to load this file. \quit

CREATE FUNCTION luhn_scrub(body text, keep_first integer, keep_last integer, mask text) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_scrub_masked_wrapper' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION luhn_scrub(text, integer, integer, text) IS 'text with its card numbers masked by *, X, x or #';

CREATE FUNCTION luhn_scrub(body jsonb, keep_first integer, keep_last integer, mask text) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'luhn_scrub_jsonb_masked_wrapper' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION luhn_scrub(jsonb, integer, integer, text) IS 'JSON with its card numbers masked by *, X, x or #';

CREATE FUNCTION luhn_scrub_sql(relation regclass, attribute name,
                               keep_first integer DEFAULT 0, keep_last integer DEFAULT 4, mask text DEFAULT 'X') RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_scrub_sql_wrapper' LANGUAGE c STABLE STRICT COST 1000 SET search_path = pg_catalog, pg_temp;
COMMENT ON FUNCTION luhn_scrub_sql(regclass, name, integer, integer, text) IS 'the statement that cleans one column of its card numbers';
