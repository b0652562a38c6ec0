-- replacement(number, scheme, keep_first) gives a random stand-in for a real number, and the same one each time.
-- replacement_in() does so for each number in a text. replace-numbers loads this file. It also loads by itself, in a scratch
-- copy of a database that has the extension. Start reading at choose_stand_in().

-- This table leads back to every real number, so never hand it out. Each value is a scheme, a space and a number.
-- The two constraints mean UNIQUE. For random numbers, hash indexes with room to spare are quicker than B-trees.
CREATE TABLE replacements (
    real_number text COLLATE "C" NOT NULL,
    new_number text COLLATE "C" NOT NULL,
    EXCLUDE USING hash (real_number WITH =) WITH (fillfactor = 40),
    EXCLUDE USING hash (new_number WITH =) WITH (fillfactor = 40)
);

-- An ordinary Swedish date that exists in every century, which 29 February of the year 00 does not. The kept digits
-- can leave no such date: they may be the whole date, or have the month 00 or the day of a coordination number.
CREATE FUNCTION has_fit_swedish_date(drawn text, kept text) RETURNS boolean LANGUAGE sql AS $$
    SELECT length(kept) >= 6 OR substr(kept, 3, 2) = '00' OR substr(kept, 5, 1) >= '6'
        OR substr(drawn, 5, 1) < '6' AND luhn_valid('19' || drawn, 'se_personnummer')
$$;

-- The starts with which a number would not survive in a number column. Its zeros would be lost for good, or it would overflow.
CREATE FUNCTION unfit_start(scheme text, width integer) RETURNS text IMMUTABLE LANGUAGE sql AS $$
    SELECT CASE scheme WHEN 'card' THEN CASE width WHEN 19 THEN '^[09]' ELSE '^0' END
                       WHEN 'imei' THEN '^0(000|[2-9])'
                       WHEN 'us_npi' THEN '^2([2-9]|1[4-9])'
                       WHEN 'fr_siren' THEN '^0000' END
$$;

-- luhn_append with a scheme would fail on a date that does not exist. An NPI's sum counts 80840 too.
CREATE FUNCTION with_check_digit(payload text, scheme text) RETURNS text LANGUAGE sql AS $$
    SELECT CASE scheme WHEN 'us_npi' THEN right(luhn_append('80840' || payload), 10) ELSE luhn_append(payload) END
$$;

-- A draw is told neither the hidden digits nor which numbers are real, so it gives nothing away.
CREATE FUNCTION draw_valid(scheme text, kept text, width integer) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    drawn text;
BEGIN
    LOOP
        drawn := rpad(kept, width - 1, substr((1e14 + random() * 1e14)::bigint::text, 2));
        drawn := with_check_digit(drawn, scheme);
        IF luhn_valid(drawn, scheme)
            AND (length(kept) >= 4 OR drawn !~ unfit_start(scheme, width) OR kept ~ unfit_start(scheme, width)) IS NOT FALSE
            AND (scheme <> 'se_personnummer' OR has_fit_swedish_date(drawn, kept))
        THEN
            RETURN drawn;
        END IF;
    END LOOP;
END $$;

-- An invalid value may be a real number with a typing error. It becomes as many digits as it has characters, and at least
-- nine, which fit any column that such numbers fit. They are invalid in a number column too, which pads them.
CREATE FUNCTION draw_invalid(scheme text, old text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    drawn text;
BEGIN
    LOOP
        drawn := rpad((1e8 + floor(random() * CASE length(old) WHEN 10 THEN 1e8 ELSE 8e8 END))::text, greatest(length(old), 9), '0');
        IF drawn <> old AND NOT luhn_valid(drawn, scheme) AND NOT luhn_valid(left(drawn, 40)::numeric, scheme) THEN
            RETURN drawn;
        END IF;
    END LOOP;
END $$;

-- The stand-in that the table has, or else a new one that starts with the kept digits. kept is NULL for an invalid value.
-- The plan is made while the table is small, and without the SET clauses it would go on reading all of it.
CREATE FUNCTION stand_in(scheme text, old text, kept text) RETURNS text
SET enable_seqscan = off SET enable_bitmapscan = off LANGUAGE plpgsql AS $$
DECLARE
    wanted text := scheme || ' ' || old;
    entry text;
    draws bigint := 0;
BEGIN
    LOOP
        SELECT new_number INTO entry FROM replacements WHERE real_number = wanted;
        EXIT WHEN FOUND;
        entry := scheme || ' ' ||
            CASE WHEN kept IS NULL THEN draw_invalid(scheme, old) ELSE draw_valid(scheme, kept, length(old)) END;
        INSERT INTO replacements VALUES (wanted, entry) ON CONFLICT DO NOTHING;
        EXIT WHEN FOUND;

        -- If even one number is free, so many draws miss it less than once in 10^17 times.
        draws := draws + 1;
        IF draws > 40 * 10.0 ^ (length(old) - 1 - length(kept)) THEN
            RAISE 'no unused number of the scheme % starts with %', scheme, kept
                USING HINT = 'Use one keep_first for all the numbers of a scheme.';
        END IF;
    END LOOP;
    RETURN split_part(entry, ' ', 2);
END $$;

-- Only the last ten digits are replaced, so that a number matches with its century and without it. Without a century,
-- only the plus tells a number from that of someone 100 years younger, so that stays too.
CREATE FUNCTION swedish_stand_in(number text, keep_first integer) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    digits text := regexp_replace(luhn_normalize(number), '[^0-9]', '', 'g');
    century text := left(digits, -10);
    old text := right(digits, 10);
    drawn text := stand_in('se_personnummer', old, left(old, greatest(keep_first - 2, 0)));
BEGIN
    IF century = '' AND strpos(number, '+') > 0 THEN
        RETURN overlay(drawn PLACING '+' FROM 7 FOR 0);
    END IF;
    RETURN century || drawn;
END $$;

-- A SIRET starts with the stand-in of its SIREN. Eight digits fix a SIREN, since the ninth is its check digit.
-- Only Luhn digits are drawn, so more than 10,000 of La Poste's establishments are an error.
CREATE FUNCTION siret_stand_in(siret text, keep_first integer) RETURNS text LANGUAGE sql AS $$
    SELECT stand_in('fr_siret', siret, CASE WHEN keep_first >= 8 THEN left(siret, greatest(keep_first, 9))
                                            ELSE stand_in('fr_siren', left(siret, 9), left(siret, keep_first)) END)
$$;

CREATE FUNCTION refuse_replacement(reason text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RAISE '%', reason;
END $$;

-- This is one expression, so that PostgreSQL inlines it, and drops the cases of the other schemes.
CREATE FUNCTION choose_stand_in(number text, scheme text, keep_first integer) RETURNS text LANGUAGE sql AS $$
    SELECT CASE
        WHEN number IS NULL OR number = '' THEN number
        WHEN scheme IS NULL OR scheme IN ('isin', 'figi', 'cusip') THEN
            refuse_replacement('name a scheme of digits; the codes of securities are public, and need no replacing')
        WHEN NOT luhn_valid(number, scheme) THEN stand_in(scheme, number, NULL)
        -- A Swedish number without its century has no canonical form, and counts as 12 digits.
        WHEN (keep_first BETWEEN 0 AND coalesce(octet_length(luhn_try_canonical(number, scheme)), 12) - 2) IS NOT TRUE THEN
            refuse_replacement('keep_first must be 0 or more, and must leave a digit to draw before the check digit')
        WHEN scheme = 'se_personnummer' THEN swedish_stand_in(number, keep_first)
        WHEN scheme = 'fr_siret' THEN siret_stand_in(luhn_canonical(number, scheme), keep_first)
        -- With another first digit, an NPI would overflow an integer.
        WHEN scheme = 'us_npi' THEN stand_in(scheme, luhn_canonical(number, scheme), left(luhn_canonical(number, scheme), greatest(keep_first, 1)))
        ELSE stand_in(scheme, luhn_canonical(number, scheme), left(luhn_canonical(number, scheme), keep_first))
    END
$$;

-- Under a column's own collation, a lookup could not use the table's index.
CREATE FUNCTION replacement(number text, scheme text, keep_first integer) RETURNS text LANGUAGE sql AS $$
    SELECT choose_stand_in(number COLLATE "C", lower(scheme COLLATE "C"), keep_first)
$$;

-- A number column has lost its leading zeros, which the canonical form puts back. A Swedish number without its century
-- has no such form.
CREATE FUNCTION replacement(number numeric, scheme text, keep_first integer) RETURNS numeric LANGUAGE sql AS $$
    SELECT replacement(CASE WHEN luhn_valid(number, scheme)
                            THEN coalesce(luhn_try_canonical(number, scheme), to_char(number, 'FM0000000000'))
                            ELSE number::text END, scheme, keep_first)::numeric
$$;

-- The real numbers that no scheme finds in text, since they are mistyped or have lost their zeros in a number column.
-- replace-numbers takes them from the columns of identifiers.
CREATE TABLE luhn_misfits (digits text COLLATE "C", scheme text COLLATE "C", PRIMARY KEY (scheme, digits));

-- What such a number can look like.
CREATE FUNCTION digit_run() RETURNS text IMMUTABLE LANGUAGE sql AS $$ SELECT '[0-9](?:[-+/ ]?[0-9]){6,}' $$;
CREATE FUNCTION digit_runs(body text) RETURNS SETOF text IMMUTABLE LANGUAGE sql AS $$
    SELECT translate((regexp_matches(body COLLATE "C", digit_run(), 'g'))[1], '-+/ ', '')
$$;

-- The digits of these escapes would join the number beside them. Each becomes as many spaces, so that no position changes.
CREATE FUNCTION without_escapes(body text) RETURNS text IMMUTABLE LANGUAGE sql AS $$
    SELECT CASE WHEN strpos(body, '\u') > 0 OR strpos(body, '%20') > 0
                THEN regexp_replace(replace(body, '%20', '   '), '\\u[0-9a-fA-F]{4}', '      ', 'g') ELSE body END
$$;

-- Whether the table has a number for another scheme, as a real one or as a stand-in. An IMEI passes as a card, for example.
CREATE FUNCTION is_of_another_scheme(number text, scheme text) RETURNS boolean
SET enable_seqscan = off SET enable_bitmapscan = off LANGUAGE plpgsql AS $$
DECLARE
    other text;
BEGIN
    FOREACH other IN ARRAY '{card, imei, iccid, fr_siret, za_id, ca_sin, fr_siren, il_id, gr_amka, it_iva}'::text[] LOOP
        CONTINUE WHEN other = scheme OR NOT luhn_valid(number, other);
        IF EXISTS (SELECT FROM replacements WHERE real_number = other || ' ' || number)
            OR EXISTS (SELECT FROM replacements WHERE new_number = other || ' ' || number)
        THEN
            RETURN true;
        END IF;
    END LOOP;
    RETURN false;
END $$;

-- Of numbers that overlap, it takes the one that the table has, or else a card of a network, or else the longest. It leaves a
-- number of another scheme to that scheme's call, and a SIREN alone if it starts the stand-in of a SIRET.
CREATE FUNCTION replace_found(body text, scheme text, keep_first integer) RETURNS text
SET enable_seqscan = off SET enable_bitmapscan = off LANGUAGE plpgsql AS $$
DECLARE
    own CONSTANT text COLLATE "C" := scheme;
    searched CONSTANT text COLLATE "C" := without_escapes(body COLLATE "C");
    -- The characters of the result, of the text that is searched, and of that with its cards masked.
    result text[] := string_to_array(body COLLATE "C", NULL);
    characters CONSTANT text[] COLLATE "C" := string_to_array(searched, NULL);
    masked text[] COLLATE "C";
    is_taken boolean[] := array_fill(false, ARRAY[cardinality(result)]);
    hit record;
    places integer[];
    new text;
BEGIN
    FOR hit IN
        SELECT start, start + length - 1 AS stop, number,
               EXISTS (SELECT FROM replacements WHERE real_number = own || ' ' || CASE WHEN own ^@ 'se_' THEN right(number, 10) ELSE number END) AS is_real
        FROM luhn_find_numbers(searched, own) ORDER BY is_real DESC, luhn_audit_value(number) DESC, length(number) DESC, start
    LOOP
        CONTINUE WHEN true = ANY (is_taken[hit.start:hit.stop]);
        places := '{}';
        FOR at IN hit.start .. hit.stop LOOP
            is_taken[at] := true;
            IF luhn_normalize(characters[at]) BETWEEN '0' AND '9' THEN places := places || at; END IF;
        END LOOP;
        CONTINUE WHEN NOT hit.is_real AND is_of_another_scheme(hit.number, own);
        IF own = 'fr_siren' THEN
            CONTINUE WHEN EXISTS (SELECT FROM replacements WHERE new_number = 'fr_siret ' ||
                left(luhn_normalize(array_to_string(characters[hit.start:hit.stop + 8], '')), 14));
        END IF;
        -- Some separators of a card have digits of their own, as &#45; has.
        IF cardinality(places) <> length(hit.number) THEN
            masked := coalesce(masked, string_to_array(luhn_scrub(searched, 0, 0), NULL));
            places := ARRAY(SELECT at FROM generate_series(hit.start, hit.stop) AS at WHERE masked[at] = '*');
        END IF;

        -- The stand-in is in its canonical form, which can lack a 16 in front, or have more zeros there.
        new := replacement(hit.number, own, keep_first);
        IF cardinality(places) <> length(hit.number) THEN
            places := ARRAY[hit.start];
            FOR at IN hit.start .. hit.stop LOOP result[at] := ''; END LOOP;
        END IF;
        FOR nth IN REVERSE cardinality(places) .. 1 LOOP
            EXIT WHEN new = '';
            result[places[nth]] := CASE WHEN nth > 1 THEN '' ELSE ltrim(left(new, -1), '0') END || right(new, 1);
            new := left(new, -1);
        END LOOP;
    END LOOP;
    RETURN array_to_string(result, '');
END $$;

CREATE FUNCTION replace_misfits(body text, scheme text, keep_first integer) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(CASE WHEN digits IS NULL THEN piece[1]
                           WHEN luhn_valid(digits::numeric, $2) THEN replacement(digits::numeric, $2, keep_first)::text
                           ELSE replacement(piece[1], $2, keep_first) END, '' ORDER BY nth)
    FROM regexp_matches(body COLLATE "C", digit_run() || '|[0-9]+|[^0-9]+', 'g') WITH ORDINALITY AS pieces (piece, nth)
         LEFT JOIN luhn_misfits AS m ON m.scheme = $2 AND digits = translate(piece[1], '-+/ ', '')
$$;

-- Most texts have no such number, and get only the two quick tests.
CREATE FUNCTION replacement_in(body text, scheme text, keep_first integer) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    own CONSTANT text COLLATE "C" := coalesce(lower(scheme COLLATE "C"), refuse_replacement('name a scheme of digits'));
BEGIN
    IF EXISTS (SELECT luhn_find_numbers(without_escapes(body COLLATE "C"), own)) THEN
        body := replace_found(body, own, keep_first);
    END IF;
    IF EXISTS (SELECT FROM luhn_misfits AS m WHERE m.scheme = own) THEN
        IF EXISTS (SELECT FROM digit_runs(body) AS run WHERE (SELECT true FROM luhn_misfits AS m WHERE (m.scheme, digits) = (own, run))) THEN
            body := replace_misfits(body, own, keep_first);
        END IF;
    END IF;
    RETURN body;
END $$;

-- JSON has no number with a leading zero, so such a stand-in becomes a string.
CREATE FUNCTION replacement_in(body json, scheme text, keep_first integer) RETURNS json LANGUAGE plpgsql AS $$
DECLARE
    new text COLLATE "C" := replacement_in(body::text, scheme, keep_first);
BEGIN
    IF new <> body::text AND new ~ '(^|[,[]|"\s*:)\s*-?0[0-9]' THEN
        SELECT string_agg(CASE WHEN token[1] ~ '^-?0[0-9]' THEN '"' || token[1] || '"' ELSE token[1] END, '' ORDER BY nth) INTO new
        FROM regexp_matches(new, '"(?:[^"\\]|\\.)*"|[-+.0-9eE]+|[^"]', 'g') WITH ORDINALITY AS tokens (token, nth);
    END IF;
    RETURN new;
END $$;

CREATE FUNCTION replacement_in(body jsonb, scheme text, keep_first integer) RETURNS jsonb LANGUAGE sql AS $$
    SELECT replacement_in(body::json, scheme, keep_first)::jsonb
$$;
