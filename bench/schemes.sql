-- Each scheme, and Luhn mod N, as a filter beside the same filter with a built-in function.

CREATE PROCEDURE filter_race(title text, value text, ours text, target numeric, theirs text DEFAULT 'octet_length(n) > 0')
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE UNLOGGED TABLE %I AS SELECT %s AS n FROM generate_series(1, 500000) AS i', title, value);
    CALL scan(title, 500000, format('SELECT count(*) FROM %I WHERE %s', title, ours));
    CALL scan(title || ', built-in', 500000, format('SELECT count(*) FROM %I WHERE %s', title, theirs));
    INSERT INTO races (title, ours, theirs, kind, target)
    VALUES (title || ' / ' || replace(theirs, '(n) > 0', ''), title, title || ', built-in', 'cost', target);
END $$;

SELECT format('CALL filter_race(%L, %L, %L, %s)', scheme, format('luhn_fake(%L, i)', scheme),
              format('luhn_valid(n, %L)', scheme), CASE scheme WHEN 'isin' THEN 1.5 ELSE 1.25 END)
FROM unnest('{card, imei, se_personnummer, gr_amka, il_id, fr_siren, fr_siret, us_npi,
              isin, ca_sin, za_id, se_orgnr, it_iva, iccid, cusip, figi}'::text[]) AS scheme
\gexec

CALL filter_race('card in groups', $$regexp_replace(luhn_fake('card', i), '(....)(....)(....)', '\1 \2 \3 ')$$,
                 $$luhn_valid(n, 'card')$$, 1.25);
CALL filter_race('se_personnummer with its hyphen', $$overlay(luhn_fake('se_personnummer', i) PLACING '-' FROM 9 FOR 0)$$,
                 $$luhn_valid(n, 'se_personnummer')$$, 1.25);
CALL filter_race('card in unusual groups', $$overlay(luhn_fake('card', i) PLACING ' ' FROM 9 FOR 0)$$,
                 $$luhn_valid(n, 'card')$$, NULL);
CALL filter_race('us_npi in a bigint', $$luhn_fake('us_npi', i)::bigint$$, $$luhn_valid(n, 'us_npi')$$, NULL, 'n > 0');
CALL filter_race('us_npi in a numeric', $$luhn_fake('us_npi', i)::numeric$$, $$luhn_valid(n, 'us_npi')$$, NULL, 'n > 0');
CALL filter_race('mod 36 on 15 characters',
                 $$luhn_mod_n_append(upper(left(md5(i::text), 14)), '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ')$$,
                 $$luhn_mod_n_valid(n, '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ')$$, 1.5);

-- luhn_try_canonical, on valid numbers and on numbers with a wrong last digit.
CREATE UNLOGGED TABLE typos AS SELECT left(n, -1) || (right(n, 1)::integer + 1) % 10 AS n FROM card;
CALL scan('canonical', 500000, $$SELECT count(luhn_canonical(n, 'card')) FROM card$$);
CALL scan('try valid', 500000, $$SELECT count(luhn_try_canonical(n, 'card')) FROM card$$);
CALL scan('try invalid', 500000, $$SELECT count(*) - count(luhn_try_canonical(n, 'card')) FROM typos$$);
INSERT INTO races (title, ours, theirs, kind, target) VALUES
    ('luhn_try_canonical / luhn_canonical', 'try valid', 'canonical', 'cost', 1.1),
    ('luhn_try_canonical: invalid numbers / valid ones', 'try invalid', 'try valid', 'cost', 1.5);
