-- Keeps the copy of replace-numbers whole. It follows each object of the schema from the source to the result, and stops if
-- one is lost that the user did not drop. This schema is in no dump, and needs no extension.

CREATE SCHEMA luhn_contents;
SET search_path = luhn_contents;

-- A crash of the server empties this table, along with the check's and the user's unlogged ones.
CREATE UNLOGGED TABLE luhn_alive AS SELECT;

DO $$ BEGIN EXECUTE format('CREATE TEXT SEARCH CONFIGURATION luhn_no_connect (COPY = %s)', get_current_ts_config()); END $$;

-- Starts each session.
CREATE PROCEDURE luhn_begin() LANGUAGE plpgsql AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM luhn_contents.luhn_alive) THEN
        RAISE 'the server has crashed meanwhile, which emptied its unlogged tables';
    END IF;
    PERFORM set_config('search_path', concat_ws(', ', 'luhn_replacing', 'luhn_contents',
        (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'luhn'), 'public'), false);
END $$;

-- The objects of five dumps. 'source' and 'keys' are the parts of the source that are restored before the updates and after
-- them. 'before' and 'after' are the scratch database at those two times, and 'result' is what is handed out.
CREATE TABLE luhn_entries (
    dump text, id integer NOT NULL, depends integer[], type text, schema text, name text, sql text, title text,
    relation regclass, columns name[], is_left_out boolean DEFAULT false
);

-- A name as the list prints it. A partition may be named after a real number, but more often after a date.
CREATE FUNCTION luhn_printable(name text) RETURNS text IMMUTABLE LANGUAGE sql AS $$
    SELECT regexp_replace(name COLLATE "C",
        '(?<![0-9][-+_ ]?)(?!(19|20)\d\d_?[01]\d_?[0-3]\d(?![-+_ ]?\d))\d([-+_ ]?\d){6,}', 'XXXXX', 'g')
$$;

-- Reads the comment that pg_dump --verbose writes above each object.
CREATE PROCEDURE luhn_describe(dump text, script text) LANGUAGE sql AS $$
    INSERT INTO luhn_entries (dump, id, depends, type, schema, name, sql, title)
    SELECT dump, field[1]::integer, string_to_array(field[2], ' ')::integer[], field[4], field[5], field[3],
           regexp_replace(substr(entry, length(head) + 5), '\n-- Completed on .{0,60}dump complete\n--\n+(.unrestrict \w+\n+)?$', ''),
           concat(lower(field[4]), CASE field[4] WHEN 'COMMENT' THEN ' on' END, ' ', field[3],
                  ' in schema ' || nullif(nullif(field[5], 'public'), '-'))
    FROM unnest((string_to_array(script, E'\n--\n-- TOC entry '))[2:]) AS entry, split_part(entry, E'\n--\n', 1) AS head,
         regexp_match(head, '(?p)^(\d+) .*\n(?:-- Dependencies: (.*)\n)?-- .*Name: (.*); Type: ([A-Z ]+); Schema: (.*); Owner: ') AS field;
    ANALYZE luhn_entries;
$$;

-- These would otherwise fail only after the rows have been restored.
CREATE PROCEDURE luhn_check_server() LANGUAGE plpgsql AS $$
DECLARE
    missing text;
BEGIN
    IF NOT EXISTS (SELECT FROM pg_available_extension_versions WHERE name = 'luhn' AND version = '1.3.0') THEN
        RAISE 'the server needs the files of the extension luhn, 1.2.0 or later';
    END IF;
    SELECT string_agg(DISTINCT role[1], ', ') INTO missing
    FROM luhn_entries, regexp_match(sql, '^\s*CREATE POLICY (?:"[^"]*"|[^"(;])* TO ((?:"[^"]*"|[a-z0-9_$]|, )+)') AS roles,
         regexp_matches(roles[1], '(?:"[^"]*"|[^", ])+', 'g') AS role
    WHERE type = 'POLICY' AND to_regrole(role[1]) IS NULL;
    IF missing IS NOT NULL THEN
        RAISE 'a policy names a role that this server lacks: %', missing USING HINT = 'Create the role, with NOLOGIN.';
    END IF;
END $$;

-- Runs once the rows are there. The options of a foreign server or wrapper can hold a key, or lead an UPDATE to production.
-- An option that its wrapper insists on gets another value.
CREATE PROCEDURE luhn_prepare() SET client_min_messages = warning LANGUAGE plpgsql AS $$
DECLARE
    object text;
    option text;
BEGIN
    FOR object, option IN
        SELECT format('SERVER %I', srvname), option_name FROM pg_foreign_server, pg_options_to_table(srvoptions) UNION ALL
        SELECT format('FOREIGN DATA WRAPPER %I', fdwname), option_name FROM pg_foreign_data_wrapper, pg_options_to_table(fdwoptions)
    LOOP
        BEGIN
            EXECUTE format('ALTER %s OPTIONS (DROP %I)', object, option);
        EXCEPTION WHEN OTHERS THEN
            EXECUTE format('ALTER %s OPTIONS (SET %I %L)', object, option, 'removed');
        END;
    END LOOP;

    UPDATE luhn_entries SET relation = to_regclass(format('%I.%I', schema, name))
    WHERE dump = 'source' AND type IN ('TABLE', 'FOREIGN TABLE', 'VIEW', 'MATERIALIZED VIEW');
    UPDATE luhn_entries SET columns = ARRAY(SELECT attname FROM pg_attribute WHERE attrelid = relation AND attnum > 0 ORDER BY attnum)
    WHERE relation IS NOT NULL;
    CREATE SCHEMA luhn_replacing;
    CREATE EXTENSION IF NOT EXISTS luhn SCHEMA luhn_replacing;
END $$;

-- Keys, indexes, policies and triggers come after the updates, which therefore cannot drop them.
CREATE FUNCTION leave_out(place text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    UPDATE luhn_entries SET is_left_out = true WHERE dump = 'keys' AND luhn_printable(title) = place;
    IF NOT FOUND THEN
        RAISE 'nothing that is restored after the updates is called "%"', place USING HINT = 'Drop or alter it in SQL.';
    END IF;
END $$;

-- Stops if the updates made something that would vanish with the schema luhn_replacing. It then leaves out the keys of
-- the tables and columns that they dropped, and all that needs those.
CREATE PROCEDURE luhn_follow_drops() LANGUAGE plpgsql AS $$
DECLARE
    next record;
BEGIN
    FOR next IN
        WITH dropped AS (SELECT type, schema, name FROM luhn_entries WHERE dump = 'before' EXCEPT
                         SELECT type, schema, name FROM luhn_entries WHERE dump = 'after'),
             hidden AS (SELECT type, name FROM luhn_entries WHERE dump = 'after' AND schema = 'luhn_replacing' EXCEPT
                        SELECT type, name FROM luhn_entries WHERE dump = 'before' AND schema = 'luhn_replacing')
        SELECT lower(type) || ' ' || name AS title FROM dropped JOIN hidden USING (type, name) WHERE schema <> 'luhn_replacing' UNION ALL
        SELECT title FROM luhn_entries WHERE dump = 'after' AND schema <> 'luhn_replacing' AND sql ~ 'luhn_replacing\.' UNION ALL
        SELECT 'table ' || child.relname FROM pg_inherits JOIN pg_class AS child ON child.oid = inhrelid JOIN pg_class AS parent ON parent.oid = inhparent
        WHERE child.relnamespace = 'luhn_replacing'::regnamespace AND parent.relnamespace <> child.relnamespace
    LOOP
        RAISE '% would be lost, since it is in the schema that is not dumped, or needs something there', next.title
            USING HINT = 'Name a schema when you create an object, as in CREATE TABLE public.new_wallet.';
    END LOOP;

    -- Only PostgreSQL can tell whether a key that mentions a dropped column needs it.
    FOR next IN
        SELECT DISTINCT key.id, key.sql FROM luhn_entries AS key, unnest(key.depends) AS needed, luhn_entries AS its_table, pg_attribute
        WHERE (key.dump, its_table.id, attrelid) = ('keys', needed, its_table.relation)
            AND attisdropped AND strpos(key.sql, its_table.columns[attnum]) > 0
    LOOP
        BEGIN
            EXECUTE next.sql;
            RAISE 'this was only a trial';
        EXCEPTION
            WHEN undefined_column THEN UPDATE luhn_entries SET is_left_out = true WHERE (dump, id) = ('keys', next.id);
            WHEN OTHERS THEN NULL;
        END;
    END LOOP;

    WITH RECURSIVE needs AS (SELECT id, unnest(depends) AS needed FROM luhn_entries WHERE dump = 'keys'), gone AS (
        SELECT id FROM luhn_entries
        WHERE is_left_out OR relation NOT IN (SELECT oid FROM pg_class) AND to_regclass(format('%I.%I', schema, name)) IS NULL
        UNION SELECT needs.id FROM needs JOIN gone ON needed = gone.id)
    UPDATE luhn_entries SET is_left_out = true WHERE dump = 'keys' AND id IN (TABLE gone);

    -- A view that needs a key is restored as an empty shell, and gets its query with the keys.
    FOR next IN SELECT left(name, -8) AS name FROM luhn_entries
        WHERE is_left_out AND name LIKE '% \_RETURN' AND to_regclass(format('%I.%I', schema, left(name, -8))) IS NOT NULL
    LOOP
        RAISE 'the view % needs what was dropped or left out', next.name USING HINT = 'Drop the view too.';
    END LOOP;
END $$;

CREATE VIEW luhn_omissions AS
SELECT format('Left out: %s.', luhn_printable(title)) FROM luhn_entries WHERE is_left_out UNION ALL
SELECT 'The large objects are left out.' WHERE EXISTS (SELECT FROM pg_largeobject_metadata);

-- It compares the kinds of object that each version of pg_dump names alike.
CREATE PROCEDURE luhn_compare() LANGUAGE plpgsql AS $$
DECLARE
    lost text[];
BEGIN
    SELECT array_agg(title ORDER BY title) INTO lost FROM (
        SELECT title FROM luhn_entries
        WHERE NOT is_left_out AND schema <> 'luhn_replacing' AND type IN (
            'TABLE', 'FOREIGN TABLE', 'VIEW', 'MATERIALIZED VIEW', 'SEQUENCE', 'TYPE', 'DOMAIN', 'FUNCTION', 'PROCEDURE',
            'INDEX', 'CONSTRAINT', 'FK CONSTRAINT', 'TRIGGER', 'POLICY', 'ROW SECURITY')
        GROUP BY title
        HAVING NOT bool_or(dump = 'result') AND (bool_or(dump IN ('keys', 'after')) OR NOT bool_or(dump = 'before'))) AS missing;
    IF lost IS NOT NULL THEN
        RAISE 'the copy lacks % of the source''s objects, such as %', cardinality(lost), lost[1];
    END IF;
END $$;
