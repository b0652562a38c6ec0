-- What is measured: the data, the statements, and which statement races which.

CREATE UNLOGGED TABLE numbers AS SELECT luhn_generate('4', 16, i) AS n FROM generate_series(1, 1000000) AS i;
CREATE UNLOGGED TABLE payloads AS SELECT left(n, 15) AS p FROM numbers;
CREATE UNLOGGED TABLE few_payloads AS SELECT p FROM payloads LIMIT 50000;
CREATE UNLOGGED TABLE grouped AS
    SELECT regexp_replace(n, '(....)(....)(....)', '\1 \2 \3 ') AS g FROM numbers LIMIT 200000;
CREATE UNLOGGED TABLE plain (n text);
CREATE UNLOGGED TABLE trivial_check (n text CHECK (octet_length(n) = 16));
CREATE UNLOGGED TABLE luhn_check (n text CHECK (luhn_valid(n)));

-- `statement` is timed. Its result, or that of `proof` if there is one, must equal `answer`.
CREATE TABLE entrants (
    place serial, name text PRIMARY KEY, rows integer, statement text, proof text, answer bigint
);

CREATE PROCEDURE scan(name text, rows integer, statement text) LANGUAGE sql AS $$
    INSERT INTO entrants (name, rows, statement, answer) VALUES (name, rows, statement, rows)
$$;
CALL scan('octet_length', 1000000, 'SELECT count(*) FROM numbers WHERE octet_length(n) = 16');
CALL scan('valid', 1000000, 'SELECT count(*) FROM numbers WHERE luhn_valid(n)');
CALL scan('clean', 1000000, 'SELECT count(*) FROM numbers WHERE luhn_valid(luhn_normalize(n))');
CALL scan('concat', 1000000, $$SELECT count(p || '0') FROM payloads$$);
CALL scan('append', 1000000, 'SELECT count(luhn_append(p)) FROM payloads');
CALL scan('regexp', 200000,
    $$SELECT count(*) FROM grouped WHERE octet_length(regexp_replace(g, '\D', '', 'g')) = 16$$);
CALL scan('normalize', 200000, 'SELECT count(*) FROM grouped WHERE octet_length(luhn_normalize(g)) = 16');

INSERT INTO entrants (name, rows, statement, answer)
SELECT name, rows,
       format('SELECT sum(%s(p)) FROM %s', function, CASE rows WHEN 50000 THEN 'few_payloads' ELSE 'payloads' END),
       (SELECT sum(right(n, 1)::integer) FROM (SELECT n FROM numbers LIMIT rows) AS stored)
FROM (VALUES ('extension', 1000000, 'luhn_check_digit'),
             ('packed SQL', 50000, 'digit_packed'),
             ('portable version', 50000, 'portable.luhn_check_digit'),
             ('unrolled SQL', 50000, 'digit_unrolled'),
             ('PL/pgSQL loop', 50000, 'digit_by_loop'),
             ('recursion', 50000, 'digit_by_recursion'),
             ('set-based SQL', 50000, 'digit_by_set')) AS ways (name, rows, function);

-- Every source streams, as luhn_series does; in FROM, generate_series would be stored first.
CREATE PROCEDURE fill(name text, rows integer, target text, expression text, test text DEFAULT 'luhn_valid(n)')
LANGUAGE sql AS $$
    INSERT INTO entrants (name, rows, statement, proof, answer) VALUES (name, rows,
        format('INSERT INTO %s SELECT %s FROM (SELECT generate_series(400000000000001, %s) AS n) AS source',
               target, expression, 400000000000000 + rows),
        format('SELECT count(*) FROM %s WHERE length(n) = 16 AND %s', target, test), rows)
$$;
CALL fill('constant', 500000, 'plain', $$'4242424242424242'$$);
INSERT INTO entrants (name, rows, statement, proof, answer)
    SELECT 'series', rows, $$INSERT INTO plain SELECT luhn_series('400000000000001', '400000000500000')$$, proof, answer
    FROM entrants WHERE name = 'constant';
CALL fill('cast', 500000, 'plain', $$n::text || '0'$$, 'true');
CALL fill('generate', 500000, 'plain', $$luhn_generate('4', 16, n - 400000000000000)$$);
INSERT INTO entrants (name, rows, statement, proof, answer)
    SELECT 'create table as', rows,
           replace(statement, 'INSERT INTO plain', 'CREATE UNLOGGED TABLE created (n) AS'),
           replace(proof, 'plain', 'created'), answer
    FROM entrants WHERE name = 'generate';
CALL fill('trivial check', 500000, 'trivial_check', $$luhn_generate('4', 16, n - 400000000000000)$$);
CALL fill('luhn check', 500000, 'luhn_check', $$luhn_generate('4', 16, n - 400000000000000)$$);
CALL fill('loop fill', 50000, 'plain', 'n::text || digit_by_loop(n::text)');

-- The portable version against that of 0.1.0, in the schema `first`.
CREATE UNLOGGED TABLE few_numbers AS SELECT n, luhn_generate('4', 19, row_number() OVER ()) AS long FROM numbers LIMIT 20000;
CREATE UNLOGGED TABLE portable.checked (n text CHECK (portable.luhn_valid(n)));
CREATE UNLOGGED TABLE first.checked (n text CHECK (first.luhn_valid(n)));
CREATE SEQUENCE counter;
CREATE TABLE portable_uses (use, rows, statement, proof) AS VALUES
    ('16 digits', 20000, 'SELECT count(*) FROM few_numbers WHERE %s.luhn_valid(n)', ''),
    ('19 digits', 20000, 'SELECT count(*) FROM few_numbers WHERE %s.luhn_valid(long)', ''),
    ('a volatile argument', 20000, $$SELECT count(%s.luhn_append(nextval('counter')::text)) FROM few_numbers$$, ''),
    ('a CHECK on one-row inserts', 5000,
        $$DO 'BEGIN FOR i IN 1 .. 5000 LOOP INSERT INTO %s.checked VALUES (''4242424242424242''); END LOOP; END'$$,
        'SELECT count(*) FROM %s.checked');
INSERT INTO entrants (name, rows, statement, proof, answer)
SELECT version || ', ' || use, rows, format(statement, version), nullif(format(proof, version), ''), rows
FROM portable_uses, unnest('{portable, first}'::text[]) AS version ORDER BY use;

-- A `cost` is our time over theirs, at most the target. A `gain` is theirs over ours, at least it.
CREATE TABLE races (place serial, title text, ours text, theirs text, kind text, target numeric);
INSERT INTO races (title, ours, theirs, kind, target) VALUES
    ('luhn_valid(n) / octet_length(n) = 16', 'valid', 'octet_length', 'cost', 1.1),
    ('luhn_append(p) / concatenating ''0''', 'append', 'concat', 'cost', 1.15),
    ('luhn_check_digit / PL/pgSQL loop', 'extension', 'PL/pgSQL loop', 'gain', 30),
    ('luhn_check_digit / recursion', 'extension', 'recursion', 'gain', 30),
    ('luhn_check_digit / set-based SQL', 'extension', 'set-based SQL', 'gain', 30),
    ('luhn_check_digit / unrolled SQL', 'extension', 'unrolled SQL', 'gain', 10),
    ('luhn_check_digit / packed SQL', 'extension', 'packed SQL', 'gain', 6),
    ('luhn_check_digit / portable version', 'extension', 'portable version', 'gain', NULL),
    ('portable version / PL/pgSQL loop', 'portable version', 'PL/pgSQL loop', 'gain', NULL),
    ('insert: luhn_series / a constant', 'series', 'constant', 'cost', 1.1),
    ('insert: luhn_generate / n::text and ''0''', 'generate', 'cast', 'cost', 1.05),
    ('luhn_generate: CREATE TABLE AS / INSERT', 'create table as', 'generate', 'cost', NULL),
    ('insert: luhn_valid CHECK / trivial CHECK', 'luhn check', 'trivial check', 'cost', NULL),
    ('insert: luhn_generate / PL/pgSQL loop', 'generate', 'loop fill', 'gain', NULL),
    ('luhn_valid(luhn_normalize(n)) / luhn_valid(n)', 'clean', 'valid', 'cost', 1.5),
    ('grouped: luhn_normalize / regexp_replace', 'normalize', 'regexp', 'gain', 5);
INSERT INTO races (title, ours, theirs, kind, target)
SELECT 'portable version / 0.1.0''s, ' || use, 'portable, ' || use, 'first, ' || use, 'cost', 1.05 FROM portable_uses;
INSERT INTO races (title, ours, theirs, kind, target)
SELECT format('core / luhn3 crate, %s digits', digits), 'core ' || digits, 'luhn3 ' || digits, 'gain', target
FROM (VALUES (10, 1.5), (15, 1.5), (16, 2), (19, 1.5), (1000, 5)) AS lengths (digits, target);
INSERT INTO races (title, ours, theirs, kind) VALUES ('core, 1 GB / ten times 100 MB', 'whole', 'tenths', 'cost');
INSERT INTO races (title, ours, theirs, kind) VALUES ('core per kB, 100 MB of log: card scanner / byte search', 'scanner', 'byte search', 'cost');
