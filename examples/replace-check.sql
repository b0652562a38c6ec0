-- Tells replace-numbers which places still hold real numbers after the user's updates, and stops it if those have misused
-- replacement(). Start reading at the last four procedures. This file needs replace-learn.sql.

CREATE TABLE luhn_kept (name text, relation regclass, attnum smallint);
-- The table of replacements, by the keys of its numbers.
CREATE UNLOGGED TABLE luhn_pairs (real_key bigint, new_key bigint, length integer, scheme text, new_number text);
CREATE UNLOGGED TABLE luhn_known (key bigint, length integer);
CREATE UNLOGGED TABLE luhn_samples (place integer, nth integer, total integer, value text);
CREATE TABLE luhn_list (place integer, line text COLLATE "C");

-- Lets a place stay as it is. Its numbers are then not taken for real ones.
CREATE FUNCTION keep(place text) RETURNS void LANGUAGE sql AS $$ INSERT INTO luhn_kept VALUES (place) $$;

-- The same for a column, in the table's partitions and children too.
CREATE FUNCTION keep(relation regclass, attribute name) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM pg_attribute WHERE attrelid = relation AND attname = attribute) THEN
        RAISE 'column "%" of relation % does not exist', attribute, relation;
    END IF;
    WITH RECURSIVE family (oid) AS (SELECT relation::oid UNION SELECT inhrelid FROM pg_inherits JOIN family ON inhparent = oid)
    INSERT INTO luhn_kept SELECT NULL, attrelid, attnum FROM family JOIN pg_attribute ON attrelid = oid AND attname = attribute;
END $$;

-- A line that an editor has changed, or that was cut short, would give its number another stand-in.
CREATE PROCEDURE luhn_check_saved() LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT FROM replacements, split_part(new_number, ' ', 1) AS scheme, split_part(new_number, ' ', 2) AS new
               WHERE CASE WHEN scheme = ANY (luhn_all_schemes()) AND real_number ^@ (scheme || ' ')
                          THEN length(real_number) <> length(new_number) AND (luhn_valid(new, scheme) OR length(new) <> 9) ELSE true END)
    THEN
        RAISE 'the saved table is damaged' USING HINT = 'Use the file as it was written, and not as an editor saves it.';
    END IF;
END $$;

-- An invalid value and its stand-in become misfits, so that they are counted too.
CREATE PROCEDURE luhn_read_replacements() LANGUAGE sql AS $$
    WITH entries AS MATERIALIZED (
        SELECT substr(real_number, strpos(real_number, ' ') + 1) AS old, split_part(new_number, ' ', 1) AS scheme, split_part(new_number, ' ', 2) AS new
        FROM replacements),
    invalid AS (SELECT luhn_mistyped(old) AS old, scheme, new FROM entries WHERE NOT luhn_valid(new, scheme)),
    misfits AS (INSERT INTO luhn_misfits SELECT unnest(ARRAY[old, new]), scheme FROM invalid ON CONFLICT DO NOTHING)
    INSERT INTO luhn_pairs SELECT luhn_key(old), luhn_key(new), octet_length(old), scheme, new
    FROM (SELECT * FROM entries WHERE luhn_valid(new, scheme) UNION ALL TABLE invalid) AS pairs;
    ANALYZE luhn_pairs, luhn_misfits;
$$;

-- Each of these breaks joins or validity, and leaves no real number that would show it. A stand-in can be another real number,
-- and a number can be real under two schemes, so a few cases prove nothing.
CREATE VIEW luhn_mistakes (place, mistake) AS (
    -- The place had a number, and now has the stand-in of its stand-in. It had neither of those two.
    WITH chains AS MATERIALIZED (
        SELECT one.real_key AS first, one.new_key AS second, other.new_key AS third
        FROM luhn_pairs AS one JOIN luhn_pairs AS other ON other.real_key = one.new_key),
    had AS MATERIALIZED (
        SELECT family, key FROM luhn_before JOIN luhn_places ON id = place WHERE key IN (SELECT unnest(ARRAY[first, second, third]) FROM chains)),
    now AS MATERIALIZED (SELECT place, family, first, second, key FROM luhn_after JOIN chains ON third = key JOIN luhn_places ON id = place)
    SELECT place, 'was replaced twice; each column needs exactly one line' FROM now
    WHERE EXISTS (SELECT FROM had WHERE (had.family, had.key) = (now.family, first))
        AND NOT EXISTS (SELECT FROM had WHERE (had.family, had.key) = (now.family, second))
        AND NOT EXISTS (SELECT FROM had WHERE (had.family, had.key) = (now.family, now.key))
    GROUP BY place HAVING count(DISTINCT key) >= 3 OR count(DISTINCT key) = (SELECT count(DISTINCT key) FROM luhn_after WHERE place = now.place)
) UNION ALL (
    WITH doubles AS MATERIALIZED (
        SELECT one.real_key, one.new_key, other.new_key AS other_key, one.scheme || ' and as ' || other.scheme AS schemes
        FROM luhn_pairs AS one JOIN luhn_pairs AS other ON other.real_key = one.real_key AND other.scheme > one.scheme),
    used AS MATERIALIZED (SELECT key FROM luhn_after WHERE key IN (SELECT unnest(ARRAY[new_key, other_key]) FROM doubles))
    SELECT place, format('has numbers that were replaced both as %s, so they no longer join; use one scheme', mode() WITHIN GROUP (ORDER BY schemes))
    FROM luhn_before AS was JOIN doubles ON real_key = key WHERE new_key IN (TABLE used) AND other_key IN (TABLE used)
    GROUP BY place HAVING count(DISTINCT key) > 2 + (SELECT count(DISTINCT key) FROM luhn_before WHERE place = was.place) / 10
) UNION ALL (
    -- Each value of a sample is judged by the narrowest of its column's schemes that it fits.
    WITH sampled AS MATERIALIZED (
        SELECT DISTINCT ON (id, value) id, luhn_key(form) AS key, own
        FROM luhn_places, unnest(sample) AS value, unnest(schemes) AS own,
             coalesce(luhn_try_canonical(value, own, '2020-01-01'),
                      luhn_try_canonical(substring(value FROM '^([0-9]+)(?:\.0+)?$')::numeric, own, '2020-01-01')) AS form
        WHERE form IS NOT NULL ORDER BY id, value, own IN ('card', 'il_id')),
    outcomes AS (
        SELECT id, min(own) AS own, min(scheme) AS scheme, NOT bool_or(luhn_valid(new_number, own)) AS is_spoiled
        FROM sampled JOIN luhn_pairs ON real_key = key GROUP BY id, key)
    SELECT id, format('looks like %s, and the scheme %s makes its numbers invalid',
                      mode() WITHIN GROUP (ORDER BY own), mode() WITHIN GROUP (ORDER BY scheme))
    FROM outcomes WHERE is_spoiled GROUP BY id
    HAVING count(*) >= greatest(2, 0.75 * (SELECT count(*) FROM sampled WHERE sampled.id = outcomes.id))
);

-- The places that still have a known number, with how many rows have one. A stand-in can be somebody's real number too, and may then
-- appear as often as the number that it replaces did. A suspect that is wholly unchanged has no such excuse.
CREATE VIEW luhn_forgotten AS
WITH remaining AS MATERIALIZED (
    SELECT place, "row", key, family FROM luhn_after JOIN luhn_places ON id = place WHERE NOT is_kept AND key IN (SELECT key FROM luhn_known)),
allowed AS (
    SELECT family, new_key AS key, count(DISTINCT (place, "row")) AS times
    FROM luhn_before JOIN luhn_pairs ON real_key = key JOIN luhn_places ON id = place WHERE new_key IN (SELECT key FROM remaining) GROUP BY 1, 2),
excess AS (
    SELECT family, key FROM remaining LEFT JOIN allowed USING (family, key) GROUP BY family, key, times
    HAVING count(DISTINCT (place, "row")) > coalesce(times, 0)),
unchanged AS (
    SELECT place, sum(key) FROM luhn_before GROUP BY place HAVING count(evidence) > 0 INTERSECT
    SELECT place, sum(key) FROM luhn_after GROUP BY place)
SELECT place, count(DISTINCT "row") AS rows FROM remaining LEFT JOIN excess USING (family, key)
WHERE excess.key IS NOT NULL OR place IN (SELECT place FROM unchanged) GROUP BY place;

-- The columns that are built from known numbers, as VAT numbers are. Each part of each run of digits in a sample is looked up,
-- and a long one with a check digit added too. A quarter of the sample has to match, unless a part is too long for chance.
-- Round numbers and the fractions of amounts do not count.
CREATE VIEW luhn_derived AS
WITH lengths AS MATERIALIZED (SELECT length, cut FROM (SELECT DISTINCT length FROM luhn_known) AS known, generate_series(0, 1) AS cut
                              WHERE length BETWEEN 7 + 5 * cut AND 20),
runs AS (SELECT place, nth, total, (regexp_matches(luhn_normalize(value) COLLATE "C", '[0-9]{7,40}', 'g'))[1] AS run FROM luhn_samples),
parts AS (
    SELECT place, nth, total, cut, substr(run, generate_series(1, greatest(length(run) - length + cut, 0) + 1), length - cut) AS part
    FROM runs, lengths),
keys AS (
    SELECT place, nth, total, length(ltrim(part, '0')), luhn_key(CASE cut WHEN 1 THEN luhn_append(part) ELSE part END) AS key
    FROM parts WHERE length(part) >= 7 + 4 * cut AND part !~ '0{7}$'),
matches AS MATERIALIZED (SELECT * FROM keys WHERE key IN (SELECT key FROM luhn_known))
SELECT place, count(DISTINCT nth) AS rows, total FROM matches WHERE NOT EXISTS (SELECT FROM luhn_pairs WHERE new_key = key)
GROUP BY place, total HAVING 4 * count(DISTINCT nth) >= total OR max(length) >= 14;

CREATE FUNCTION luhn_line(place luhn_places, why text, rows bigint, total bigint, unit text) RETURNS text LANGUAGE sql AS $$
    SELECT format('%s %s: %s of %s %s', luhn_printable(place.name), why,
                  to_char(rows, 'FM999,999,999,999'), to_char(total, 'FM999,999,999,999'), unit)
$$;

CREATE PROCEDURE luhn_review() LANGUAGE plpgsql AS $$
BEGIN
    CALL luhn_list_places('after');
    UPDATE luhn_places SET is_kept = true
    WHERE luhn_printable(name) IN (SELECT name FROM luhn_kept) OR luhn_printable(family) IN (SELECT name FROM luhn_kept)
        OR (relation, attnum) IN (SELECT relation, attnum FROM luhn_kept);
    ANALYZE luhn_places, luhn_before;
    CALL luhn_read_replacements();
END $$;

CREATE PROCEDURE luhn_count_again(half integer) LANGUAGE plpgsql AS $$
DECLARE
    used text[] := ARRAY(SELECT DISTINCT scheme FROM luhn_pairs);
BEGIN
    CALL luhn_count('luhn_after', used, half);
    INSERT INTO luhn_samples SELECT id, nth, cardinality(taken), CASE WHEN is_number THEN split_part(value, '.', 1) ELSE value END
    FROM luhn_places AS p, luhn_sample(p, 200) AS taken, unnest(taken) WITH ORDINALITY AS sample (value, nth)
    WHERE source IS NOT NULL AND relation IS NOT NULL AND NOT is_kept AND id % 2 = half;
END $$;

-- These tables have no index, and most of the joins here and below have one side whose size the planner cannot know.
CREATE PROCEDURE luhn_refuse_mistakes() SET enable_nestloop = off SET enable_mergejoin = off LANGUAGE plpgsql AS $$
DECLARE
    next record;
BEGIN
    FOR next IN SELECT name, mistake FROM luhn_mistakes JOIN luhn_places ON id = place LIMIT 1 LOOP
        RAISE '% %', luhn_printable(next.name), next.mistake;
    END LOOP;
END $$;

CREATE PROCEDURE luhn_judge() SET enable_nestloop = off SET enable_mergejoin = off LANGUAGE plpgsql AS $$
DECLARE
    next record;
    total bigint;
BEGIN
    INSERT INTO luhn_known
    SELECT real_key, length FROM luhn_pairs UNION SELECT luhn_key('0'), 0 UNION
    SELECT key, length FROM luhn_before WHERE evidence IS NOT NULL AND place NOT IN (SELECT id FROM luhn_places WHERE is_kept);
    ANALYZE luhn_samples, luhn_known;
    FOR next IN
        SELECT p AS place, rows, CASE
            WHEN schemes IS NOT NULL THEN 'looks like ' || array_to_string(schemes, ' or ')
            WHEN inside IS NOT NULL THEN format('has %s in its text', (SELECT string_agg(DISTINCT split_part(one, ' ', 1), ' or ') FROM unnest(inside) AS one))
            WHEN evidence = 'card' THEN 'has cards in its text'
            WHEN evidence = 'doubt' THEN 'has a type that may hide cards'
            ELSE 'has known numbers' END AS why
        FROM luhn_forgotten JOIN luhn_places AS p ON id = place
             LEFT JOIN (SELECT place, min(evidence) AS evidence FROM luhn_after GROUP BY place) AS best USING (place)
    LOOP
        EXECUTE format('SELECT count(DISTINCT ctid) FROM (%s) AS stored', luhn_values(next.place)) INTO total;
        INSERT INTO luhn_list VALUES ((next.place).id, luhn_line(next.place, next.why, next.rows, total, 'values'));
    END LOOP;
    INSERT INTO luhn_list SELECT id, luhn_line(p, 'is built from known numbers', rows, derived.total, 'sampled values')
    FROM luhn_derived AS derived JOIN luhn_places AS p ON id = place WHERE id NOT IN (SELECT place FROM luhn_list);
END $$;
