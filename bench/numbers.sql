-- luhn_find_numbers, on the log lines of cards.sql that have no number of the scheme, and on its long values.

CREATE PROCEDURE race_like(source text, scheme text, title text) LANGUAGE plpgsql AS $$
DECLARE
    lines text := source || '_without_' || scheme;
    rows integer;
BEGIN
    EXECUTE format('CREATE UNLOGGED TABLE %s AS SELECT line FROM %s WHERE NOT EXISTS (SELECT luhn_find_numbers(line, %L))',
                   lines, source, scheme);
    GET DIAGNOSTICS rows = ROW_COUNT;
    INSERT INTO entrants (name, rows, statement, answer) VALUES
        ('find ' || lines, rows, format('SELECT count(*) FROM (SELECT luhn_find_numbers(line, %L) FROM %s) AS t', scheme, lines), 0),
        ('like ' || lines, rows, format($like$SELECT count(*) FROM %s WHERE line LIKE '%%4111111111111111%%'$like$, lines), 0);
    INSERT INTO races (title, ours, theirs, kind, target)
    VALUES (format('luhn_find_numbers, %s / LIKE%s', scheme, title), 'find ' || lines, 'like ' || lines, 'cost', 1.0);
END $$;
CALL race_like('logs', 'fr_siren', '');
CALL race_like('logs', 'se_personnummer', '');
CALL race_like('logs', 'card', '');

INSERT INTO entrants (name, rows, statement, answer)
SELECT 'numbers ' || kind || ' ' || kilobytes, kilobytes, format(
    $$SELECT count(*) FROM (SELECT luhn_find_numbers(body, 'iccid') FROM bodies WHERE (kind, kilobytes) = (%L, %s)) AS t$$,
    kind, kilobytes), 0
FROM bodies;
INSERT INTO races (title, ours, theirs, kind)
SELECT format('luhn_find_numbers per kB, %s: 20 MB / 2 MB', kind), 'numbers ' || kind || ' 20000', 'numbers ' || kind || ' 2000', 'cost'
FROM bodies WHERE kilobytes = 2000;
