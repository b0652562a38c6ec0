-- The functions of updates.sql. src/functions/replace.rs has those in C. What they have drawn lasts as long as the session.

\echo luhn-replace-numbers creates this extension in its scratch database. \quit

CREATE FUNCTION replacement(number text, scheme text, keep_first integer) RETURNS text
    AS 'MODULE_PATHNAME', 'replacement_wrapper' LANGUAGE c;
CREATE FUNCTION replacement_in(body text, scheme text, keep_first integer) RETURNS text
    AS 'MODULE_PATHNAME', 'replacement_in_wrapper' LANGUAGE c;

-- Other types go through their text.
CREATE FUNCTION luhn_replace_value(printed text, scheme text, keep_first integer) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_replace_value_wrapper' LANGUAGE c;
CREATE FUNCTION luhn_replace_in_json(body text, scheme text, keep_first integer) RETURNS text
    AS 'MODULE_PATHNAME', 'luhn_replace_in_json_wrapper' LANGUAGE c;
CREATE FUNCTION replacement(number numeric, scheme text, keep_first integer) RETURNS numeric
    AS 'SELECT @extschema@.luhn_replace_value(number::text, scheme, keep_first)::numeric' LANGUAGE sql;
CREATE FUNCTION replacement_in(body json, scheme text, keep_first integer) RETURNS json
    AS 'SELECT coalesce(@extschema@.luhn_replace_in_json(body::text, scheme, keep_first)::json, body)' LANGUAGE sql;
CREATE FUNCTION replacement_in(body jsonb, scheme text, keep_first integer) RETURNS jsonb
    AS 'SELECT coalesce(@extschema@.luhn_replace_in_json(body::text, scheme, keep_first)::jsonb, body)' LANGUAGE sql;

-- The same for plain Luhn numbers.
CREATE FUNCTION replacement(number text, keep_first integer) RETURNS text
    AS $$ SELECT @extschema@.replacement(number, 'plain', keep_first) $$ LANGUAGE sql;
CREATE FUNCTION replacement(number numeric, keep_first integer) RETURNS numeric
    AS $$ SELECT @extschema@.replacement(number, 'plain', keep_first) $$ LANGUAGE sql;
CREATE FUNCTION replacement_in(body text, keep_first integer) RETURNS text
    AS $$ SELECT @extschema@.replacement_in(body, 'plain', keep_first) $$ LANGUAGE sql;
CREATE FUNCTION replacement_in(body json, keep_first integer) RETURNS json
    AS $$ SELECT @extschema@.replacement_in(body, 'plain', keep_first) $$ LANGUAGE sql;
CREATE FUNCTION replacement_in(body jsonb, keep_first integer) RETURNS jsonb
    AS $$ SELECT @extschema@.replacement_in(body, 'plain', keep_first) $$ LANGUAGE sql;

-- What the program itself calls.
CREATE FUNCTION luhn_learn(schemes text, numbers text) RETURNS integer
    AS 'MODULE_PATHNAME', 'luhn_learn_wrapper' LANGUAGE c STRICT;
CREATE FUNCTION luhn_restore_pair(real_number text, new_number text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_restore_pair_wrapper' LANGUAGE c;
CREATE FUNCTION luhn_take_pairs() RETURNS TABLE (real_number text, new_number text)
    AS 'MODULE_PATHNAME', 'luhn_take_pairs_wrapper' LANGUAGE c;
CREATE FUNCTION luhn_may_hide_cards(its_type oid) RETURNS boolean
    AS 'MODULE_PATHNAME', 'luhn_may_hide_cards_wrapper' LANGUAGE c STABLE STRICT;
