-- luhn_check_digit(text), luhn_append(text) and luhn_valid(text) in PL/pgSQL, for servers that
-- cannot load the luhn extension. Results, SQLSTATEs, strictness and volatility are the extension's.
--
-- Run it as any user who may create functions, on PostgreSQL 13 or later. They go into the first
-- schema of search_path, in place of any portable version there. It is one statement, so it does all
-- or nothing. luhn_adopt.sql later turns the functions into the extension's.

DO $install$
DECLARE
    -- The three functions share this body, so that none needs a grant on another. Each of its
    -- operators is written OPERATOR(pg_catalog.+) and so on before it is stored, so that search_path
    -- cannot change it; a SET clause would double the time of a call. Such operators have no
    -- precedence among them, hence the brackets.
    template CONSTANT pg_catalog.text := $body$
DECLARE
    block bigint;
    total bigint;
BEGIN
    IF (pg_catalog.octet_length($1) <= 16) AND ($1 COLLATE pg_catalog."C" ~ '^[0-9]+$') THEN
        block := ('x' || $1)::pg_catalog.bit::bigint;
        total := {sum};
    ELSE
        DECLARE
            -- Bytes, since cutting text by characters would take quadratic time.
            bytes CONSTANT pg_catalog.bytea := pg_catalog.convert_to($1, 'SQL_ASCII');
            stray CONSTANT pg_catalog.bytea := pg_catalog.btrim(bytes, '0123456789');
        BEGIN
            IF (bytes = '') OR (stray <> '') THEN
                {refusal};
            END IF;
            total := 0;
            FOR stop IN REVERSE pg_catalog.octet_length(bytes) .. 1 BY 16 LOOP
                block := ('x' || pg_catalog.encode(pg_catalog.substr(bytes, stop - 15, 16), 'escape'))::pg_catalog.bit::bigint;
                total := total + {sum};
            END LOOP;
        END;
    END IF;
    RETURN {result};
END
$body$;
    -- Read as hexadecimal, 16 digits fit in a bigint, two to a byte. Each byte becomes one of them,
    -- plus twice the other, plus 1 if that other is over 4, which modulo 10 is the same as taking 9
    -- off. The remainder by 255 adds the eight bytes up.
    block_sum CONSTANT pg_catalog.text := $$pg_catalog.mod(
            ({single} & x'0f0f0f0f0f0f0f0f'::bigint)
            + (({doubled} & x'0f0f0f0f0f0f0f0f'::bigint) << 1)
            + (((({doubled} & x'0f0f0f0f0f0f0f0f'::bigint) + x'0303030303030303'::bigint) >> 3)
                & x'0101010101010101'::bigint), 255)$$;
    -- The check digit is what the sum lacks of a multiple of 10.
    digit CONSTANT pg_catalog.text := 'pg_catalog.mod(total * 9, 10)';
    refuse CONSTANT pg_catalog.text := $$RAISE invalid_text_representation USING MESSAGE := 'invalid Luhn payload',
                    DETAIL := CASE WHEN bytes = '' THEN 'There are no digits.' ELSE pg_catalog.format(
                        'The character at position %s is not a digit.', pg_catalog.position(bytes, stray)) END$$;

    home CONSTANT pg_catalog.text := pg_catalog.quote_ident(pg_catalog.current_schema());
    caller_path CONSTANT pg_catalog.text := pg_catalog.current_setting('search_path');
    other pg_catalog.text;
    body pg_catalog.text;
    item record;
BEGIN
    SET LOCAL search_path = pg_catalog, pg_temp;
    IF home IS NULL THEN
        RAISE invalid_schema_name USING MESSAGE = 'no schema has been selected to create in';
    END IF;

    -- Replacing any other function could leave the indexes that were built on it wrong. Each portable
    -- one is known by a hash of its signature and body. luhn_adopt.sql has the same list.
    SELECT min(oid::regprocedure::text) FILTER (WHERE hash NOT IN (
        'eddbcc1af369a563', 'c7ef80242b6d2da6', '9581fccaa249254e', -- 0.1.0
        '646d402885137a82', 'f3d28471188c8419', 'a3e46f08158efb14', -- 0.2.0
        '24ba18851366d6d9', '05d4383860a879ee', '13e303c8874de295', -- its helpers
        '1dddd5cdc0ebc116', 'dbd51c9a239b1d31', 'f5e61e31b65aae3a'  -- 0.3.0
    )) INTO other
    FROM pg_proc, substring(pg_get_functiondef(oid) FROM E'\n(?:AS|RETURN) .*') AS code,
        concat(proname, proargnames, prorettype, proisstrict, replace(code, home || '.luhn_', 'luhn_')) AS source,
        left(md5(regexp_replace(source COLLATE "C", '[[:space:]]+', ' ', 'g')), 16) AS hash
    WHERE pronamespace = home::regnamespace AND oidvectortypes(proargtypes) = 'text'
        AND proname ~ '^luhn_(check_digit|append|valid|portable_(sum|sum16|refuse))$';
    IF other IS NOT NULL THEN
        RAISE duplicate_function USING MESSAGE = other || ' is not the portable version',
            HINT = 'Drop it, with what depends on it, or install this version in another schema.';
    END IF;

    FOR item IN SELECT *, to_regprocedure(format('%s.%s(text)', home, name)) AS old FROM (VALUES
        ('luhn_check_digit', 'payload', 'integer', 'block', '(block >> 4)', refuse, digit || '::integer'),
        ('luhn_append', 'payload', 'text', 'block', '(block >> 4)', refuse, '$1 || ' || digit || '::pg_catalog.text'),
        ('luhn_valid', 'number', 'boolean', '(block >> 4)', 'block', 'RETURN false', 'pg_catalog.mod(total, 10) = 0')
    ) AS functions (name, argument, returns, doubled, single, refusal, result) LOOP
        body := replace(replace(block_sum, '{doubled}', item.doubled), '{single}', item.single);
        body := replace(replace(replace(template, '{sum}', body), '{refusal}', item.refusal), '{result}', item.result);
        body := regexp_replace(body, ' (-|[+*&|~<=>]+) ', E' OPERATOR(pg_catalog.\\1) ', 'g');
        -- This keeps grants and comments by itself. A SET clause that the user added is copied.
        EXECUTE format(
            'CREATE OR REPLACE FUNCTION %s.%s(%s text) RETURNS %s LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE %s AS %L',
            home, item.name, item.argument, item.returns,
            substring(pg_get_functiondef(item.old) FROM E'(?:\n SET [^\n]*)+'), body);
        IF item.old IS NULL THEN
            EXECUTE format('COMMENT ON FUNCTION %s.%s(text) IS %L', home, item.name,
                           'portable version of a function of the luhn extension');
        END IF;
    END LOOP;
    PERFORM set_config('search_path', caller_path, true);
END
$install$;
