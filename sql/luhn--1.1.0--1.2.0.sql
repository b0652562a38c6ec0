-- CHANGELOG.md says what to do before this update, and what to rebuild.

\echo Use "ALTER EXTENSION luhn UPDATE TO '1.2.0'" to load this file. \quit

CREATE FUNCTION luhn_find_numbers(body text, scheme text) RETURNS TABLE (start integer, length integer, number text)
    AS 'MODULE_PATHNAME', 'luhn_find_numbers_wrapper' LANGUAGE c STABLE STRICT PARALLEL SAFE ROWS 1;
COMMENT ON FUNCTION luhn_find_numbers(text, text) IS 'position, length and digits of each valid number of a scheme in free text';
