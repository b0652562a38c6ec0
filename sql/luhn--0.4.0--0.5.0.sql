-- What 0.5.0 adds. It fails if a function of the user's own is in the way of the new one.
-- docs/upgrading.md says what to do then.

\echo Use "ALTER EXTENSION luhn UPDATE TO '0.5.0'" to load this file. \quit

-- A domain's CHECK may call a function that is not safe in a parallel worker, so this is not either.
CREATE FUNCTION luhn_scrub_value(value anyelement,
                                 keep_first integer DEFAULT 0, keep_last integer DEFAULT 4, mask text DEFAULT 'X') RETURNS anyelement
    AS 'MODULE_PATHNAME', 'luhn_scrub_value_wrapper' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION luhn_scrub_value(anyelement, integer, integer, text) IS 'a value or a row, of any type, with its card numbers masked';
