-- What luhn-replace-numbers keeps in its scratch database. Neither of these schemas is dumped.

CREATE SCHEMA luhn_replacing;
CREATE SCHEMA luhn_contents;
SET search_path = luhn_contents;
CREATE EXTENSION luhn_replace SCHEMA luhn_contents;

-- A crash of the server empties this table, along with the user's unlogged ones.
CREATE UNLOGGED TABLE luhn_alive AS SELECT;

-- The session of the updates asks for this configuration, so any other database refuses its connection.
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

-- What the session of the updates is handed, and what it leaves for the program.
CREATE UNLOGGED TABLE luhn_known (schemes text, numbers text);
ALTER TABLE luhn_known ALTER numbers SET STORAGE EXTERNAL;
CREATE UNLOGGED TABLE luhn_saved (real_number text, new_number text);
CREATE TABLE luhn_kept (place text);
CREATE TABLE luhn_left_out (place text);

CREATE FUNCTION keep(place text) RETURNS void LANGUAGE sql AS 'INSERT INTO luhn_contents.luhn_kept VALUES (place)';
CREATE FUNCTION leave_out(place text) RETURNS void LANGUAGE sql AS 'INSERT INTO luhn_contents.luhn_left_out VALUES (place)';

-- Runs before any row is restored. The options of a foreign server or wrapper can hold a key, or lead a write to production.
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
    CREATE EXTENSION IF NOT EXISTS luhn SCHEMA luhn_replacing;
END $$;

-- The user's tables and views. The comments of a dump have a blank for each line break in a name.
CREATE VIEW luhn_relations AS
SELECT translate(nspname, E'\n\r', '  ') AS schema, translate(relname, E'\n\r', '  ') AS name, c.oid, relkind
FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = relnamespace
WHERE relkind IN ('r', 'p', 'f', 'v', 'm') AND relpersistence <> 't'
    AND nspname NOT IN ('pg_catalog', 'information_schema', 'luhn_replacing', 'luhn_contents');

-- The bodies of the user's functions that an object calls.
CREATE FUNCTION luhn_callees(catalog oid, object oid) RETURNS text STABLE STRICT LANGUAGE sql AS $$
    SELECT coalesce(string_agg(' ' || pg_get_functiondef(p.oid), ''), '')
    FROM pg_depend JOIN pg_proc AS p ON (refclassid, refobjid) = (p.tableoid, p.oid)
    WHERE (classid, objid) = (catalog, object) AND prokind = 'f' AND probin IS NULL
$$;

-- src/dump/catalog.rs reads these rows. The layers of a type are the domains and the arrays that it is made of, and what is inside.
CREATE VIEW luhn_columns AS
WITH RECURSIVE layers (type, layer, is_array) AS (
    SELECT atttypid, atttypid, false FROM luhn_relations JOIN pg_attribute ON attrelid = oid WHERE attnum > 0
    UNION
    SELECT type, coalesce(nullif(typbasetype, 0), typelem), is_array OR typbasetype = 0
    FROM layers JOIN pg_type ON oid = layer WHERE typbasetype <> 0 OR typoutput = 'array_out'::regproc
), types AS (
    SELECT type, bool_or(is_array) AS is_array, array_agg(layer) AS layers, max(typdefault) AS type_default,
           CASE WHEN luhn_may_hide_cards(type) THEN 'opaque' ELSE max(
               CASE WHEN typbasetype <> 0 OR typoutput = 'array_out'::regproc THEN NULL
                    WHEN typcategory = 'U' THEN typname::text ELSE typcategory::text END) END AS kind
    FROM layers JOIN pg_type ON oid = layer GROUP BY type
)
SELECT schema, name, r.oid, attnum, attname, format('%s.%I', r.oid::regclass, coalesce(attname, '')) AS place,
       format('%s.%I', coalesce(pg_partition_root(r.oid), r.oid), coalesce(attname, '')) AS family, kind, is_array, attgenerated <> '' AS is_generated,
       (SELECT string_agg(pg_get_constraintdef(oid), ' ') || string_agg(luhn_callees(tableoid, oid), '') FROM pg_constraint
        WHERE contype = 'c' AND (conrelid = r.oid AND attnum = ANY (conkey) OR contypid = ANY (layers))) AS checks,
       coalesce(pg_get_expr(adbin, adrelid) || luhn_callees(d.tableoid, d.oid), type_default) AS column_default
FROM luhn_relations AS r
     LEFT JOIN (pg_attribute JOIN types ON type = atttypid) ON attrelid = r.oid AND attnum > 0 AND relkind IN ('r', 'p', 'f')
     LEFT JOIN pg_attrdef AS d ON (adrelid, adnum) = (r.oid, attnum);

-- Statements for psql's \gexec. These count the rows of each table. An extension may have only some of its own dumped.
CREATE VIEW luhn_counts AS
SELECT format('COPY (SELECT %L, %L, count(*) FROM ONLY %s) TO STDOUT', schema, name, oid::regclass) FROM luhn_relations
WHERE relkind = 'r' AND NOT EXISTS (SELECT FROM pg_depend WHERE (classid, objid, deptype) = ('pg_class'::regclass, oid, 'e'));

-- A dump has no values of a stored generated column, since a restore computes them. These print them as a dump would.
CREATE VIEW luhn_generated AS
SELECT format('SELECT %L', format(E'--\n-- TOC entry 0\n-- Name: %s; Type: TABLE DATA; Schema: %s; Owner: -\n--\nCOPY t (%I) FROM stdin;',
                                  name, schema, attname)) AS head,
       format('COPY (SELECT %I FROM ONLY %s WHERE octet_length(%1$I::text) >= 7) TO STDOUT', attname, oid::regclass) AS body,
       format('SELECT %L', '\.') AS tail
FROM luhn_relations JOIN pg_attribute ON attrelid = oid WHERE relkind = 'r' AND attgenerated = 's' AND NOT attisdropped;
