-- Teaches replace-numbers which numbers are real, and counts the numbers in each place. A place is a column of one table, or
-- the text of one object of the schema. Start reading at luhn_learn(). Two sessions share the work, and each takes the
-- places whose id has the remainder `half`. This file needs replace.sql.

CREATE TABLE luhn_places (
    id serial PRIMARY KEY, relation regclass, attnum smallint, name text, is_number boolean,
    -- The same for all the partitions of a column, since an UPDATE can move rows between them.
    family text,
    -- A query for its values, and an expression for how one prints. The query is NULL once the place is gone or empty.
    source text, printed text,
    -- In a column of identifiers: their schemes, the lengths of those that are mistyped, and a sample.
    schemes text[], lengths integer[], sample text[],
    -- In any other place: the schemes and lengths, as in 'fr_siren 9', of the real numbers among its other ones.
    inside text[],
    is_kept boolean DEFAULT false
);

-- Each number in each place, before the updates and after them. One with evidence is real, unless its place is kept.
CREATE TYPE luhn_evidence AS ENUM ('scheme', 'card', 'doubt');
CREATE UNLOGGED TABLE luhn_before (key bigint, place integer, evidence luhn_evidence, length integer, "row" tid);
CREATE UNLOGGED TABLE luhn_after (LIKE luhn_before);

CREATE FUNCTION luhn_all_schemes() RETURNS text[] IMMUTABLE LANGUAGE sql AS $$
    SELECT '{card, imei, iccid, us_npi, ca_sin, fr_siren, fr_siret, gr_amka, il_id, it_iva, se_personnummer, se_orgnr, za_id}'::text[]
$$;

-- A number is the same with its leading zeros and without them, and a Swedish one with its century and without it.
CREATE FUNCTION luhn_short(number text) RETURNS text IMMUTABLE LANGUAGE sql AS $$
    SELECT CASE WHEN octet_length(number) = 12 AND left(number, 2) IN ('16', '18', '19', '20') THEN right(number, 10) ELSE number END
$$;
CREATE FUNCTION luhn_key(number text) RETURNS bigint IMMUTABLE LANGUAGE sql AS $$
    SELECT hashtextextended(ltrim(luhn_short(number), '0') COLLATE "C", 0)
$$;

-- For a short value, this test is quicker than a search under each scheme.
CREATE FUNCTION luhn_may_have_number(printed text) RETURNS boolean IMMUTABLE LANGUAGE sql AS $$
    SELECT octet_length(printed) > 64 OR printed ~ '[0-9](?:[^0-9A-Za-z]*[0-9]){6}|[^\x01-\x7f]'
$$;

-- A search vector prints its words out of order, which would take a number's groups apart.
CREATE FUNCTION luhn_words(vector tsvector) RETURNS text IMMUTABLE STRICT LANGUAGE sql AS $$
    SELECT string_agg(lexeme, CASE WHEN position IS NULL THEN ',' ELSE ' ' END ORDER BY position)
    FROM unnest(vector) LEFT JOIN unnest(positions) AS position ON true
$$;

-- The places at one time, 'before' or 'after'. An array gives its elements, and a table's definition each column and CHECK.
-- A place is the same as before if it is the same column, or else if it has the name of one that is gone.
CREATE PROCEDURE luhn_list_places(stage text) LANGUAGE sql AS $$
    UPDATE luhn_places SET source = NULL;
    WITH columns AS (
        SELECT attrelid::regclass AS relation, attnum, format('%s.%I', attrelid::regclass, attname) AS name, e.typcategory = 'N' AS is_number,
               format('%s.%I', coalesce(pg_partition_root(attrelid), attrelid), attname) AS family,
               format('SELECT ctid, %s(%I) AS value FROM ONLY %s', CASE t.typcategory WHEN 'A' THEN 'unnest' END, attname, attrelid::regclass) AS source,
               CASE WHEN e.typoutput = 'tsvectorout'::regproc THEN 'luhn_words(value)' ELSE 'value::text' END AS printed
        FROM pg_attribute JOIN pg_class AS c ON c.oid = attrelid JOIN pg_type AS t ON t.oid = atttypid
             JOIN pg_type AS e ON e.oid = CASE WHEN t.typcategory = 'A' AND t.typelem <> 0 THEN t.typelem ELSE t.oid END
        WHERE relkind = 'r' AND relpersistence <> 't' AND pg_relation_size(c.oid) > 0 AND attnum > 0 AND attgenerated <> 'v'
            AND relnamespace::regnamespace::text NOT IN ('pg_catalog', 'information_schema', 'luhn_replacing', 'luhn_contents')
            -- Booleans, times, addresses, bits and UUIDs have digits that could only match by chance.
            AND (e.typcategory NOT IN ('B', 'D', 'T', 'I', 'V') OR e.typtype = 'b' AND e.oid >= 16384) AND e.typoutput <> 'uuid_out'::regproc
    ), objects AS (
        -- Before version 14, pg_dump gives a partition's bounds no entry of their own.
        SELECT CASE WHEN nth > 1 AND part ~ '^ALTER TABLE .* ATTACH PARTITION ' THEN 'table attach' || substr(title, 6)
                    WHEN nth > 1 THEN format('%s (%s)', title, substring(part FROM '^(?:CONSTRAINT )?(?:"[^"]*"|\S+)')) ELSE title END AS name, part
        FROM luhn_entries, regexp_split_to_table(sql, CASE type WHEN 'TABLE' THEN '[,(]\n    |;\n+(?=ALTER TABLE [^\n]* ATTACH)' ELSE '^$' END)
             WITH ORDINALITY AS parts (part, nth)
        WHERE dump IN (stage, 'keys') AND NOT is_left_out AND schema <> 'luhn_replacing'
            AND (part COLLATE "C" ~ '([0-9][^A-Za-z]*){7}|[^ -~]{7}' OR luhn_audit_value(part))
    ), present AS (
        SELECT columns.*, id FROM columns LEFT JOIN luhn_places USING (relation, attnum) UNION ALL
        SELECT NULL, NULL, name, false, name, format('SELECT %L::tid AS ctid, %L::text AS value', '(0,1)', string_agg(part, ';')), 'value', NULL
        FROM objects GROUP BY name
    )
    INSERT INTO luhn_places (id, relation, attnum, name, is_number, family, source, printed)
    SELECT coalesce(present.id, gone.id, nextval('luhn_places_id_seq')), present.relation, present.attnum, name, present.is_number, present.family,
           source, printed
    FROM present LEFT JOIN (SELECT name, min(id) AS id FROM luhn_places WHERE id NOT IN (SELECT id FROM present WHERE id > 0) GROUP BY name) AS gone USING (name)
    ON CONFLICT (id) DO UPDATE SET (relation, attnum, name, is_number, family, source, printed) =
        (excluded.relation, excluded.attnum, excluded.name, excluded.is_number, excluded.family, excluded.source, excluded.printed);
$$;

-- A query for each value of a place that is long enough, as it is and as it prints, with its row.
CREATE FUNCTION luhn_values(place luhn_places, sampling text DEFAULT '') RETURNS text LANGUAGE sql AS $$
    SELECT format('SELECT ctid, value, without_escapes(printed) AS printed
                   FROM (SELECT *, %s COLLATE "C" AS printed FROM (%s %s) AS stored OFFSET 0) AS stored WHERE octet_length(printed) >= 7',
                  place.printed, place.source, sampling)
$$;

-- Different values with numbers, from pages all over a table. If those have too few, it reads the whole table.
CREATE FUNCTION luhn_sample(place luhn_places, wanted integer, OUT sample text[]) LANGUAGE plpgsql AS $$
DECLARE
    pages bigint := pg_relation_size(place.relation) / 8192;
    sampling text := CASE WHEN pages > wanted / 10 THEN format('TABLESAMPLE SYSTEM (%s) REPEATABLE (0)', 10.0 * wanted / pages) ELSE '' END;
BEGIN
    LOOP
        -- Their hashes choose them, so neither their order nor their repeats count.
        EXECUTE format($query$ SELECT ARRAY(
            SELECT value FROM (SELECT left(printed, 20000) AS value FROM (%s) AS stored OFFSET 0) AS chosen
            WHERE luhn_normalize(value) ~ '[0-9]{6}' GROUP BY value ORDER BY hashtext(value) LIMIT %s) $query$, luhn_values(place, sampling), wanted)
        INTO sample;
        EXIT WHEN cardinality(sample) >= wanted / 2 OR sampling = '';
        sampling := '';
    END LOOP;
END $$;

-- One number in ten passes a check digit by chance. This is five standard deviations above that, and two more.
CREATE FUNCTION luhn_is_no_chance(valid bigint, numbers bigint) RETURNS boolean IMMUTABLE LANGUAGE sql AS $$
    SELECT valid > 0.1::float8 * numbers + 1.5 * sqrt(numbers::float8) + 2
$$;

-- Whether a sample is one of identifiers. Its main schemes fit best, and fit most of it, or too many of its numbers of one length.
-- A value counts double if it is valid without more zeros. Other schemes count if they fit too many of the remaining numbers.
CREATE FUNCTION luhn_identify(sample text[], OUT schemes text[], OUT lengths integer[]) LANGUAGE sql AS $$
    WITH numbers AS (
        SELECT value, length(regexp_replace(plain, '\.0+$|[^0-9]', '', 'g')) AS length,
               CASE WHEN value ~ '^[0-9]{7,20}(\.0+)?$' THEN value::numeric END AS amount
        FROM unnest(sample) AS value, luhn_normalize(value) AS plain WHERE plain COLLATE "C" ~* '^[a-z]{0,2}-?[0-9+/.]{6,30}f*$'),
    fits AS (
        SELECT value, length, scheme, luhn_valid(value, scheme) AS is_exact FROM numbers, unnest(luhn_all_schemes()) AS scheme
        WHERE luhn_valid(value, scheme) OR luhn_valid(amount, scheme)),
    scores AS (SELECT scheme, sum(1 + is_exact::integer) AS score FROM fits GROUP BY scheme),
    main AS (
        SELECT scheme FROM fits JOIN scores USING (scheme) JOIN (SELECT length, count(*) AS total FROM numbers GROUP BY 1) AS totals USING (length)
        WHERE score > 0.9 * (SELECT max(score) FROM scores) GROUP BY scheme, length, total
        HAVING luhn_is_no_chance(count(*), total) OR 2 * (SELECT count(DISTINCT value) FROM fits) > cardinality(sample)),
    rest AS (
        SELECT value, count(*) OVER (PARTITION BY length) AS total FROM numbers
        WHERE value NOT IN (SELECT value FROM fits WHERE scheme IN (TABLE main))),
    chosen AS (
        TABLE main UNION
        SELECT scheme FROM fits JOIN rest USING (value) WHERE is_exact GROUP BY scheme, length, total HAVING luhn_is_no_chance(count(*), total))
    -- Where most numbers are not valid, only those of about the right length are taken for mistyped ones.
    SELECT ARRAY(SELECT scheme FROM chosen JOIN scores USING (scheme) ORDER BY score DESC, scheme),
           CASE WHEN 2 * count(DISTINCT value) > cardinality(sample) THEN ARRAY(SELECT generate_series(7, 22))
                ELSE array_agg(DISTINCT length + more) END
    FROM fits JOIN chosen USING (scheme), generate_series(-1, 1) AS more
    HAVING 4 * count(DISTINCT value) >= greatest(cardinality(sample), 1) AND 2 * (SELECT count(*) FROM numbers) > cardinality(sample)
$$;

-- The schemes and lengths that fit too many of the numbers inside a sample's values. The cards that the audit knows are left
-- to it, or else masking them would leave the timestamps beside them as real numbers. Most long identifiers pass as cards too.
CREATE FUNCTION luhn_identify_inside(sample text[]) RETURNS text[] LANGUAGE sql AS $$
    WITH runs AS (
        SELECT string_to_array(regexp_replace(run[1], '[^0-9]+', ' ', 'g'), ' ') AS groups
        FROM (SELECT regexp_matches(unnest(sample) COLLATE "C", '[0-9](?:(?:[-+./]|[^!-~]){0,3}[0-9]){6,30}', 'g') AS run LIMIT 5000) AS runs),
    numbers AS (
        SELECT DISTINCT array_to_string(groups[first:last], '') AS number
        FROM (SELECT groups, first, generate_series(first, cardinality(groups)) AS last
              FROM (SELECT groups, generate_subscripts(groups, 1) AS first FROM runs) AS firsts) AS spans),
    others AS (
        SELECT number, length(number), count(*) OVER (PARTITION BY length(number)) AS total FROM numbers
        WHERE length(number) BETWEEN 7 AND 20 AND NOT luhn_audit_value(number))
    SELECT array_agg(scheme || ' ' || length ORDER BY scheme, length) FROM (
        SELECT scheme, length FROM others, unnest(luhn_all_schemes()) AS scheme
        WHERE luhn_valid(number, scheme) AND (scheme <> 'card' OR NOT (luhn_valid(number, 'imei') OR luhn_valid(number, 'fr_siret')
                                                                       OR luhn_valid(number, 'za_id') OR luhn_valid(number, 'iccid')))
        GROUP BY scheme, length, total HAVING luhn_is_no_chance(count(*), total)) AS fitting
$$;

-- Finds the suspects: the columns of identifiers, and the places that have many inside.
CREATE PROCEDURE luhn_learn(half integer) LANGUAGE plpgsql AS $$
DECLARE
    place luhn_places;
BEGIN
    FOR place IN SELECT * FROM luhn_places WHERE id % 2 = half LOOP
        place.sample := luhn_sample(place, 1000);
        CONTINUE WHEN place.sample = '{}';
        SELECT * INTO place.schemes, place.lengths FROM luhn_identify(place.sample);
        IF place.schemes IS NULL THEN
            UPDATE luhn_places SET inside = luhn_identify_inside(place.sample) WHERE id = place.id;
        ELSE
            UPDATE luhn_places SET (schemes, lengths, sample) = (place.schemes, place.lengths, place.sample[:100]) WHERE id = place.id;
        END IF;
    END LOOP;
END $$;

-- SQL for the canonical form of `printed` under one of these schemes, or NULL. The date only supplies a century.
CREATE FUNCTION luhn_form_sql(schemes text[]) RETURNS text LANGUAGE sql AS $$
    SELECT format('coalesce(%s NULL::text)', string_agg(format('luhn_try_canonical(printed, %L, %L), ', scheme, '2020-01-01'), ''))
    FROM unnest(schemes) AS scheme
$$;

-- The numbers in a value of a column of identifiers that is not valid as it stands. A date or the start of a masked card is none.
CREATE FUNCTION luhn_mistyped(value text) RETURNS SETOF text IMMUTABLE LANGUAGE sql AS $$
    SELECT digits FROM digit_runs(luhn_normalize(CASE WHEN octet_length(value) <= 60 THEN value END)) AS digits
    WHERE length(digits) BETWEEN CASE WHEN value ~ '^[-+. 0-9]+$' THEN 7 ELSE 9 END AND 22 AND digits !~ '^0+$'
$$;

-- A number that has only lost its zeros belongs to the schemes that put them back.
CREATE PROCEDURE luhn_learn_misfits() LANGUAGE plpgsql AS $$
DECLARE
    place luhn_places;
BEGIN
    FOR place IN SELECT * FROM luhn_places WHERE schemes IS NOT NULL LOOP
        EXECUTE format($query$
            INSERT INTO luhn_misfits SELECT digits, unnest(coalesce(
                (SELECT array_agg(scheme) FROM unnest($1) AS scheme WHERE luhn_valid(digits::numeric, scheme)), $1))
            FROM (SELECT DISTINCT luhn_mistyped(printed) FROM (%1$s) AS stored WHERE %2$s IS NULL) AS runs (digits),
                 LATERAL (SELECT digits AS printed) AS alone
            WHERE %2$s IS NULL AND length(digits) = ANY ($2) ON CONFLICT DO NOTHING
        $query$, luhn_values(place), luhn_form_sql(place.schemes)) USING place.schemes, place.lengths;
    END LOOP;
    ANALYZE luhn_misfits;
END $$;

-- The cards that luhn_scrub would mask in a value that the audit does not call clean. If its text shows none, the value
-- itself stands for them. '0' is always known, so that the card of any other type is not lost by a change beside it.
CREATE FUNCTION luhn_cards(printed text, is_surely_inside boolean) RETURNS text[] STABLE LANGUAGE sql AS $$
    WITH cards AS (SELECT number FROM (SELECT (luhn_find_numbers(printed, 'card')).number) AS found WHERE luhn_audit_value(number))
    SELECT coalesce(
        nullif(ARRAY(TABLE cards EXCEPT ALL SELECT (luhn_find_numbers(luhn_scrub(printed, 0, 0), 'card')).number), '{}'),
        nullif(ARRAY(TABLE cards), '{}'), ARRAY[CASE WHEN is_surely_inside THEN '0' ELSE printed END])
$$;

-- Notes the numbers of each place, under the schemes of all the suspects and of `more`. The partitions of a column are all read
-- alike. A column of a number type that is no suspect gives only its cards, since keys and amounts match by chance.
CREATE PROCEDURE luhn_count(notes regclass, more text[], half integer) LANGUAGE plpgsql AS $$
DECLARE
    in_use text[] := ARRAY(SELECT unnest(more || 'card'::text) UNION SELECT split_part(unnest(schemes || inside), ' ', 1) FROM luhn_places);
    has_misfits boolean := EXISTS (SELECT FROM luhn_misfits);
    place record;
BEGIN
    FOR place IN
        SELECT id, luhn_values(p) AS query, source, schemes, inside, is_number, coalesce(schemes, first_value(schemes) OVER partitions) AS read_as,
               NOT is_number OR count(schemes || inside) OVER partitions > 0 AS is_searched
        FROM luhn_places AS p WINDOW partitions AS (PARTITION BY family ORDER BY schemes ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)
    LOOP
        CONTINUE WHEN place.source IS NULL OR place.id % 2 <> half;
        IF place.read_as IS NOT NULL THEN
            EXECUTE format($query$
                INSERT INTO %s SELECT luhn_key(form), $1, CASE WHEN $2 THEN 'scheme'::luhn_evidence END, octet_length(luhn_short(form)), ctid
                FROM (SELECT ctid, %s AS form FROM (%s) AS stored OFFSET 0) AS judged WHERE form IS NOT NULL
            $query$, notes, luhn_form_sql(place.read_as), place.query) USING place.id, place.schemes IS NOT NULL;
        END IF;
        EXECUTE format($query$
            WITH rest AS (SELECT * FROM (%2$s) AS stored WHERE %3$s IS NULL
                          AND (luhn_may_have_number(printed) OR luhn_audit_value(value) IS NOT FALSE)),
            found (ctid, number, evidence) AS (
                SELECT ctid, unnest(luhn_cards(printed, luhn_audit_value(value) AND NOT $2)),
                       CASE WHEN luhn_audit_value(value) THEN 'card' ELSE 'doubt' END
                FROM rest WHERE luhn_audit_value(value) IS NOT FALSE %4$s %5$s)
            INSERT INTO %1$s SELECT luhn_key(number), $1, evidence::luhn_evidence, octet_length(luhn_short(number)), ctid FROM found
        $query$, notes, place.query, luhn_form_sql(place.read_as), CASE WHEN place.is_searched THEN $query$ UNION ALL
                SELECT ctid, number, CASE WHEN scheme = ANY ($3) OR scheme || ' ' || length(number) = ANY ($4) THEN 'scheme' END
                FROM (SELECT ctid, scheme, (luhn_find_numbers(printed, scheme)).number
                      FROM (SELECT ctid, printed, unnest($5) AS scheme FROM rest) AS searches) AS numbers
        $query$ END, CASE WHEN place.is_searched AND has_misfits THEN format($query$ UNION ALL
                SELECT ctid, digits, CASE WHEN $3 IS NOT NULL THEN 'scheme' END FROM (SELECT ctid, %s(printed) AS digits FROM rest) AS runs
                WHERE digits IN (SELECT digits FROM luhn_misfits)
        $query$, CASE WHEN place.schemes IS NULL THEN 'digit_runs' ELSE 'luhn_mistyped' END) END)
        USING place.id, place.is_number, place.schemes, place.inside, in_use;
    END LOOP;
END $$;
