-- Installs the luhn extension in a database that already uses luhn_check_digit, luhn_append or
-- luhn_valid, from luhn_portable.sql or written by hand. Run it as a superuser, with their schema
-- first in search_path. docs/adopt.md has the rest, and the manual route for what it refuses.
--
-- Constraints, indexes and views refer to a function by its OID. So each old function keeps its
-- OID, takes the extension's definition, and becomes a member of the extension.
--
-- This is one statement. It leaves every constraint, index and generated column right, or changes
-- nothing. It never calls an old function. Steps 1 to 4 only read your objects, into these tables of a
-- schema that is dropped at the end. They are unlogged, so that no publication sends their rows on.
--
--   functions   each old function, and the definition that replaces it
--   bodies      the words in each of your other functions
--   dependents  each object that uses an old function, directly or not
--   work        the same, with the table that stores its results

DO $adopt$
DECLARE
    home CONSTANT pg_catalog.text := pg_catalog.quote_ident(pg_catalog.current_schema());
    caller_settings CONSTANT pg_catalog.jsonb := pg_catalog.jsonb_object_agg(name, pg_catalog.current_setting(name))
        FROM pg_catalog.unnest('{search_path, jit}'::pg_catalog.text[]) AS name;
    manual CONSTANT pg_catalog.text := 'See "The manual route" in docs/adopt.md.';
    adoptable CONSTANT pg_catalog.name[] := '{luhn_check_digit, luhn_append, luhn_valid}';
    not_in_a_word CONSTANT pg_catalog.text := '[[:cntrl:] -/:-@[-^`{-~]+';
    first_user_oid CONSTANT pg_catalog.oid := 16384;
    portable boolean;
    passed boolean;
    problem pg_catalog.text;
    item record;
BEGIN
    SET LOCAL search_path = pg_catalog, pg_temp; -- no name below can resolve to a user's object
    SET LOCAL jit = off; -- compiling the catalog queries would take longer than running them
    IF current_setting('transaction_isolation') <> 'read committed' THEN
        RAISE invalid_transaction_state USING MESSAGE = 'adoption needs READ COMMITTED, to see every row';
    END IF;
    -- Nobody can start to use an old function from here on.
    LOCK TABLE pg_depend IN SHARE ROW EXCLUSIVE MODE;

    CREATE SCHEMA luhn_adopt;
    CREATE EXTENSION luhn SCHEMA luhn_adopt;

    -- 1. Pair each function that has one of the extension's names with its replacement. One that is
    --    left over could make calls ambiguous, or mean something else.

    CREATE UNLOGGED TABLE luhn_adopt.functions AS
    SELECT existing.oid, existing.proname AS name, existing.proowner AS owner,
           compiled.oid::regprocedure::text AS replacement, compiled.proargnames[1] AS argument,
           pg_get_functiondef(compiled.oid) AS definition,
           coalesce(nullif(obj_description(existing.oid, 'pg_proc'), 'portable version of a function of the luhn extension'),
                    obj_description(compiled.oid, 'pg_proc')) AS comment
    FROM pg_proc AS existing
    LEFT JOIN pg_proc AS compiled -- the extension's function that can take its place
        ON compiled.pronamespace = 'luhn_adopt'::regnamespace AND existing.pronamespace = home::regnamespace
        AND compiled.proname = ANY (adoptable) AND compiled.pronargs = 1
        AND (existing.proname, existing.proargtypes, existing.prorettype)
            = (compiled.proname, compiled.proargtypes, compiled.prorettype)
        AND existing.prokind = 'f' AND NOT existing.proretset AND existing.pronargdefaults = 0 AND existing.proargmodes IS NULL
    WHERE existing.pronamespace <> 'luhn_adopt'::regnamespace
        AND existing.proname IN (SELECT proname FROM pg_proc WHERE pronamespace = 'luhn_adopt'::regnamespace);

    IF NOT EXISTS (SELECT FROM luhn_adopt.functions) THEN
        RAISE undefined_function USING MESSAGE = 'there is no function to adopt', HINT = 'Use CREATE EXTENSION luhn.';
    END IF;
    SELECT string_agg(oid::regprocedure::text, ', ') INTO problem FROM luhn_adopt.functions WHERE name <> ALL (adoptable);
    IF problem IS NOT NULL THEN
        RAISE invalid_function_definition USING MESSAGE = 'cannot adopt ' || problem,
            DETAIL = 'The extension has a function of the same name. Only luhn_check_digit, luhn_append and luhn_valid can be adopted.',
            HINT = 'Rename your function, and change the code that calls it. ' || manual;
    END IF;
    SELECT string_agg(oid::regprocedure::text, ', ') INTO problem FROM luhn_adopt.functions WHERE replacement IS NULL;
    IF problem IS NOT NULL THEN
        RAISE invalid_function_definition USING MESSAGE = 'cannot adopt ' || problem,
            DETAIL = format('A function must be in the first schema of search_path, which is %s, and have the '
                            'one argument and the result type of the extension''s.', coalesce(home, 'missing')),
            HINT = 'If it is meant to do something else, rename it. ' || manual;
    END IF;

    -- The portable versions give the extension's results. Each function is known by a hash of its
    -- signature and body. luhn_portable.sql has the same list.
    SELECT bool_and(hash IN (
        'eddbcc1af369a563', 'c7ef80242b6d2da6', '9581fccaa249254e', -- 0.1.0
        '646d402885137a82', 'f3d28471188c8419', 'a3e46f08158efb14', -- 0.2.0
        '24ba18851366d6d9', '05d4383860a879ee', '13e303c8874de295', -- its helpers
        '1dddd5cdc0ebc116', 'dbd51c9a239b1d31', 'f5e61e31b65aae3a'  -- 0.3.0
    )) INTO portable
    FROM pg_proc, substring(pg_get_functiondef(oid) FROM E'\n(?:AS|RETURN) .*') AS code,
        concat(proname, proargnames, prorettype, proisstrict, replace(code, home || '.luhn_', 'luhn_')) AS source,
        left(md5(regexp_replace(source COLLATE "C", '[[:space:]]+', ' ', 'g')), 16) AS hash
    WHERE pronamespace = home::regnamespace
        AND (oid IN (SELECT oid FROM luhn_adopt.functions) OR proname ~ '^luhn_portable_(sum|sum16|refuse)$');

    -- 2. Find all that uses them, at any remove. PostgreSQL records no dependency for a body given
    --    as a string, so such a function counts if it has the name in it, or could put one together.
    --    Each word gets a _ in front, so that parse_ident can fold its case as the parser would.

    CREATE UNLOGGED TABLE luhn_adopt.bodies AS
    SELECT p.oid, words || '_'::text AS words, -- a name that starts or ends in punctuation has an empty word
           (lanname NOT IN ('sql', 'plpgsql') OR words && '{_execute, _query_to_xml}')
           AND NOT EXISTS (SELECT FROM pg_depend WHERE (classid, objid, deptype) = (p.tableoid, p.oid, 'e')) AS opaque
    FROM pg_proc AS p JOIN pg_language AS l ON l.oid = prolang,
         parse_ident('_' || regexp_replace(prosrc COLLATE "C", not_in_a_word, '._', 'g')) AS words
    WHERE p.oid >= first_user_oid AND lanname NOT IN ('c', 'internal') AND p.oid NOT IN (SELECT oid FROM luhn_adopt.functions);

    CREATE UNLOGGED TABLE luhn_adopt.dependents AS
    WITH RECURSIVE dependents (classid, objid, objsubid) AS ( -- an object, as pg_depend identifies it
        SELECT 'pg_proc'::regclass::oid, oid, 0 FROM luhn_adopt.functions
        UNION
        SELECT 'pg_proc'::regclass::oid, oid, 0 FROM luhn_adopt.bodies WHERE opaque
        UNION
        SELECT next.* FROM dependents AS used, pg_identify_object(classid, objid, objsubid) AS what, LATERAL (
            SELECT classid, objid, objsubid FROM pg_depend
            WHERE (refclassid, refobjid) = (used.classid, used.objid)
                AND (deptype IN ('n', 'i') OR what.type = 'function') -- not what merely belongs to a view or type
            UNION ALL -- a view uses what its rule uses
            SELECT 'pg_class'::regclass, ev_class, 0 FROM pg_rewrite
            WHERE what.type = 'rule' AND oid = used.objid AND ev_type = '1'
            UNION ALL -- and a domain what its constraint uses
            SELECT 'pg_type'::regclass, contypid, 0 FROM pg_constraint
            WHERE what.type = 'domain constraint' AND oid = used.objid
            UNION ALL -- and the row type of a table or view what its columns' types use
            SELECT 'pg_type'::regclass, reltype, 0 FROM pg_attribute JOIN pg_class AS c ON c.oid = attrelid
            WHERE what.type = 'type' AND atttypid = used.objid AND reltype <> 0
            UNION ALL -- and a function what its body names
            SELECT 'pg_proc'::regclass, oid, 0 FROM luhn_adopt.bodies
            WHERE what.type IN ('function', 'procedure', 'view', 'type') AND words @> parse_ident(
                '_' || regexp_replace((parse_ident(what.identity, false))[2] COLLATE "C", not_in_a_word, '._', 'g'))
        ) AS next
        WHERE what.type IN ('function', 'procedure', 'rule', 'view', 'domain constraint', 'type'))
    SELECT dependents.*, what.type, pg_describe_object(classid, objid, objsubid) AS name
    FROM dependents, pg_identify_object(classid, objid, objsubid) AS what;

    -- 3. Four kinds of dependent can be put right or tested: an index, a CHECK, a column of a domain and a
    --    generated column. Find the table that each of them belongs to.

    CREATE UNLOGGED TABLE luhn_adopt.work AS
    SELECT dependents.*, work.*, relkind, relpersistence FROM luhn_adopt.dependents LEFT JOIN LATERAL (
        SELECT indrelid::regclass, NULL::smallint FROM pg_index WHERE type = 'index' AND indexrelid = objid
        UNION ALL
        SELECT conrelid, NULL FROM pg_constraint WHERE type = 'table constraint' AND oid = objid AND contype = 'c'
        UNION ALL -- A column of a domain. Inside an array, a row or another domain, it gets no table.
        SELECT CASE WHEN typtype = 'd' AND ('type', typbasetype) NOT IN (SELECT type, objid FROM luhn_adopt.dependents)
                    THEN attrelid END, NULL
        FROM pg_attribute JOIN pg_type AS t ON t.oid = atttypid AND ('type', t.oid) IN (SELECT type, objid FROM luhn_adopt.dependents)
        WHERE type = 'table column' AND (attrelid, attnum) = (objid, objsubid)
        UNION ALL -- A generated column. The dependent is its expression, or before PostgreSQL 15 the column.
        SELECT adrelid, adnum FROM pg_attrdef JOIN pg_attribute ON (attrelid, attnum) = (adrelid, adnum) AND attgenerated <> ''
        WHERE type = 'default value' AND oid = objid
            OR type = 'table column' AND (adrelid, adnum) = (objid, objsubid) AND current_setting('server_version_num')::integer < 150000
    ) AS work (relation, generated) ON true LEFT JOIN pg_class ON oid = relation;

    -- 4. Refuse what cannot be shown to be right.

    SELECT string_agg(DISTINCT format('%s (%s)', name, reason), '; ') INTO problem
    FROM luhn_adopt.work AS w, concat(
        pg_get_indexdef(objid), pg_get_constraintdef(objid), pg_get_ruledef(objid), pg_get_triggerdef(objid),
        (SELECT pg_get_functiondef(oid) FROM luhn_adopt.bodies WHERE oid = objid),
        (SELECT typdefault FROM pg_type WHERE oid = objid),
        (SELECT concat(pg_get_expr(polqual, polrelid), pg_get_expr(polwithcheck, polrelid)) FROM pg_policy WHERE oid = objid),
        (SELECT string_agg(pg_get_expr(adbin, adrelid), '') FROM pg_attrdef WHERE oid = objid OR (adrelid, adnum) = (objid, objsubid))
    ) AS source, LATERAL (
        SELECT 'it may store the old results' -- a partition key, a materialized view, an operator, ...
        WHERE relation IS NULL AND type NOT IN ('function', 'procedure', 'view', 'view column', 'rule', 'trigger',
                                                'event trigger', 'policy', 'default value', 'type', 'domain constraint')
        UNION ALL
        SELECT 'its rows cannot be tested here' WHERE relkind NOT IN ('r', 'p') OR relpersistence = 't'
        UNION ALL
        SELECT 'it calls ' || body.oid::regprocedure
        FROM pg_depend AS d LEFT JOIN pg_operator AS o ON (o.tableoid, o.oid) = (refclassid, refobjid)
        JOIN luhn_adopt.bodies AS body ON (refclassid, refobjid) = ('pg_proc'::regclass, body.oid) OR oprcode = body.oid
        WHERE (d.classid, d.objid, d.objsubid) = (w.classid, w.objid, w.objsubid)
            AND (relation IS NOT NULL OR type = 'domain constraint')
        UNION ALL
        SELECT 'its partition bounds cannot be tested here' FROM pg_partitioned_table
        WHERE type = 'table column' AND partrelid = objid AND objsubid = ANY (partattrs) AND partstrat <> 'h'
        UNION ALL
        SELECT 'it has a constant that cannot be tested here' -- an array or a row, with the domain inside
        FROM luhn_adopt.dependents AS used JOIN pg_type AS t ON (used.type, used.objid) = ('type', t.oid)
        WHERE typtype <> 'd' AND strpos(source, format($$'::%s$$, t.oid::regtype)) > 0
        UNION ALL
        SELECT 'it uses an argument name that would change' FROM luhn_adopt.functions AS f
        WHERE source COLLATE "C" ~* format($$\m%s"?\s*\(\s*(?!%s\s*[=:])("[^"]+"|(\w|[^[:ascii:]])+)\s*(=>|:=)$$, f.name, f.argument)
    ) AS reasons (reason);
    IF problem IS NOT NULL AND NOT portable THEN
        RAISE feature_not_supported USING MESSAGE = 'cannot adopt the functions under ' || problem, HINT = manual;
    END IF;

    -- 5. Replace the functions, while nobody uses those tables.

    FOR item IN SELECT oid::regclass FROM pg_class WHERE relkind IN ('r', 'p') AND relpersistence <> 't'
                AND oid IN (SELECT coalesce(relation, objid) FROM luhn_adopt.work WHERE relation IS NOT NULL OR type = 'table')
    LOOP
        EXECUTE format('LOCK TABLE %s', item.oid);
    END LOOP;

    FOR item IN SELECT *, has_function_privilege(owner, oid, 'EXECUTE') AS owner_may FROM luhn_adopt.functions LOOP
        EXECUTE format('ALTER EXTENSION luhn DROP FUNCTION %1$s; DROP FUNCTION %1$s', item.replacement);
        EXECUTE format('ALTER FUNCTION %s SET SCHEMA luhn_adopt', item.oid::regprocedure);
        EXECUTE format('ALTER FUNCTION %s OWNER TO CURRENT_USER', item.replacement);
        IF item.owner_may AND NOT has_function_privilege(item.owner, item.oid, 'EXECUTE') THEN
            EXECUTE format('GRANT EXECUTE ON FUNCTION %s TO %s', item.replacement, item.owner::regrole);
        END IF;
        DECLARE
            grants CONSTANT aclitem[] := (SELECT proacl FROM pg_proc WHERE oid = item.oid);
        BEGIN
            -- No command renames an argument. And grants that exist when a function joins an
            -- extension count as the extension's own, which pg_dump leaves out.
            UPDATE pg_proc SET proargnames = NULL, proacl = NULL WHERE oid = item.oid;
            EXECUTE item.definition;
            EXECUTE format('ALTER EXTENSION luhn ADD FUNCTION %s', item.replacement);
            UPDATE pg_proc SET proacl = grants WHERE oid = item.oid;
        END;
        EXECUTE format('COMMENT ON FUNCTION %s IS %L', item.replacement, item.comment);
    END LOOP;

    -- Every connection, this one too, keeps an old body that it has inlined into an index, a partition
    -- key or a domain. Writing their catalog rows, unchanged, makes it read them again.
    UPDATE pg_class SET relname = relname WHERE oid IN (
        SELECT coalesce(relid, objid) FROM luhn_adopt.dependents LEFT JOIN pg_partition_tree(objid) ON true
        WHERE type IN ('index', 'table'));
    UPDATE pg_constraint SET conname = conname
    WHERE ('domain constraint', oid) IN (SELECT type, objid FROM luhn_adopt.dependents);

    -- 6. Rebuild the indexes, and have PostgreSQL validate each constraint again, now that we hold the
    --    locks. A generated column is tested by adding a CHECK that it equals its expression.
    --
    --    A constraint is code that its owner wrote, and must not run with a superuser's rights. REINDEX
    --    changes to the owner by itself, but ALTER TABLE does not, and SET ROLE could be undone by that very
    --    code. REFRESH MATERIALIZED VIEW does run its query as the view's owner, and forbids a change of role.
    --    So the ALTER goes into a function, which a materialized view of that owner calls.

    FOR item IN SELECT name, objid, test.* FROM luhn_adopt.work LEFT JOIN pg_class AS t ON t.oid = relation, LATERAL (
        SELECT 'INDEX', objid::regclass::text, NULL, NULL::oid, NULL WHERE type = 'index' AND t.relkind = 'r'
        UNION ALL
        SELECT 'TABLE', relation::text, relname, relowner, format('VALIDATE CONSTRAINT %I', conname) FROM pg_constraint
        WHERE type = 'table constraint' AND oid = objid AND convalidated AND t.relkind = 'r'
        UNION ALL
        SELECT 'DOMAIN', d.oid::regtype::text, typname, typowner, format('VALIDATE CONSTRAINT %I', conname)
        FROM pg_constraint AS c JOIN pg_type AS d ON d.oid = contypid WHERE type = 'domain constraint' AND c.oid = objid AND convalidated
        UNION ALL
        SELECT 'TABLE', relation::text, relname, relowner, format('ADD CHECK (%I::text COLLATE "C" IS NOT DISTINCT FROM (%s)::%s::text) NO INHERIT',
                                                                  attname, pg_get_expr(adbin, adrelid), format_type(atttypid, atttypmod))
        FROM pg_attrdef JOIN pg_attribute ON (attrelid, attnum) = (adrelid, adnum) WHERE (adrelid, adnum) = (relation, generated) AND t.relkind = 'r'
    ) AS test (kind, object, bare_name, owner, command) WHERE NOT portable ORDER BY name COLLATE "C" LOOP
        passed := false;
        BEGIN
            IF item.kind = 'INDEX' THEN EXECUTE 'REINDEX INDEX ' || item.object; CONTINUE; END IF;
            SET LOCAL session_replication_role = replica; -- no event trigger needs to know
            UPDATE pg_constraint SET convalidated = false WHERE oid = item.objid AND item.command ^@ 'VALIDATE';
            -- The owner may have no right to its own schema, or to the functions'.
            CREATE SCHEMA luhn_adopt_test;
            GRANT USAGE ON SCHEMA luhn_adopt, luhn_adopt_test TO PUBLIC;
            EXECUTE format('ALTER %s %s SET SCHEMA luhn_adopt_test', item.kind, item.object);
            EXECUTE format('CREATE FUNCTION luhn_adopt.run() RETURNS integer LANGUAGE sql AS %L',
                           format('ALTER %s luhn_adopt_test.%I %s; SELECT 1', item.kind, item.bare_name, item.command));
            GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA luhn_adopt TO PUBLIC;
            CREATE MATERIALIZED VIEW luhn_adopt.test AS SELECT luhn_adopt.run() WITH NO DATA;
            EXECUTE format('ALTER MATERIALIZED VIEW luhn_adopt.test OWNER TO %s; REFRESH MATERIALIZED VIEW luhn_adopt.test', item.owner::regrole);
            -- The test passed. PL/pgSQL rolls a block back only for an error, so this raises one, to take
            -- away all that the block made, moved and granted. The variable keeps its value.
            passed := true;
            RAISE 'undo';
        EXCEPTION WHEN OTHERS THEN
            CONTINUE WHEN passed;
            RAISE USING ERRCODE = SQLSTATE, HINT = manual, MESSAGE = format('cannot adopt the functions under %s: %s', item.name, SQLERRM);
        END;
    END LOOP;

    -- The helpers of 0.2.0's portable version stay, since an open session's plan may still call them.
    EXECUTE format('ALTER EXTENSION luhn SET SCHEMA %s', home);
    DROP TABLE luhn_adopt.functions, luhn_adopt.bodies, luhn_adopt.dependents, luhn_adopt.work;
    DROP SCHEMA luhn_adopt;
    PERFORM set_config(key, value, true) FROM jsonb_each_text(caller_settings);
END
$adopt$;
