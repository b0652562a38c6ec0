-- luhn_scrub and luhn_audit, on the log lines of cards.sql and on the same events as JSON.

CREATE UNLOGGED TABLE events AS
    SELECT i AS id, line, jsonb_build_object(
        'at', left(line, 23), 'level', 'INFO', 'request', md5(i::text)::uuid, 'took', i * 31 % 900000 / 1000.0,
        'user', jsonb_build_object('id', 100000 + i * 104729 % 9000000, 'roles', '["buyer", "member"]'::jsonb),
        'message', substring(line FROM 'ms (.*)')) AS details
    FROM (SELECT line, row_number() OVER () AS i FROM logs) AS numbered;

INSERT INTO entrants (name, rows, statement, answer) VALUES
    ('scrub', 50000, 'SELECT count(*) FROM logs WHERE luhn_scrub(line) <> line', 500),
    ('like again', 50000, $$SELECT count(*) FROM logs WHERE line LIKE '%4111111111111111%'$$, 0),
    ('scrub jsonb', 50000, 'SELECT count(luhn_scrub(details)) FROM events', 50000),
    ('jsonb as text', 50000, 'SELECT count(details::text) FROM events', 50000),
    ('audit', 50000, $$SELECT sum(rows_with_cards) FROM luhn_audit('events')$$, 1000),
    ('count by hand', 50000, $$SELECT count(*) FILTER (WHERE luhn_scrub(id::text) <> id::text)
        + count(*) FILTER (WHERE luhn_scrub(line) <> line) + count(*) FILTER (WHERE luhn_scrub(details) <> details)
        FROM events$$, 1000),
    ('audit text', 50000, $$SELECT sum(rows_with_cards) FROM luhn_audit('logs')$$, 500),
    ('count text by hand', 50000, 'SELECT count(*) FILTER (WHERE luhn_scrub(line) <> line) FROM logs', 500);
INSERT INTO races (title, ours, theirs, kind, target) VALUES
    ('luhn_scrub / LIKE', 'scrub', 'like again', 'cost', 0.6),
    ('luhn_scrub on jsonb / a cast to text', 'scrub jsonb', 'jsonb as text', 'cost', 0.5),
    ('luhn_audit / a count by hand: bigint, text and jsonb', 'audit', 'count by hand', 'cost', 1.3),
    ('luhn_audit / a count by hand: text', 'audit text', 'count text by hand', 'cost', 1.3);

CREATE UNLOGGED TABLE dirty_logs AS
    SELECT substring(line FROM '.*ms ') || 'paid with ' || luhn_fake('card', id) AS line FROM events;
INSERT INTO entrants (name, rows, statement, answer) VALUES
    ('scrub dirty', 50000, 'SELECT count(*) FROM dirty_logs WHERE luhn_scrub(line) <> line', 50000),
    ('mask dirty', 50000, 'SELECT count(*) FROM dirty_logs WHERE luhn_mask_cards(line) <> line', 50000);
INSERT INTO races (title, ours, theirs, kind, target)
VALUES ('a card in every line: luhn_scrub / luhn_mask_cards', 'scrub dirty', 'mask dirty', 'cost', 1.8);

-- The long values of cards.sql. The answer is checked apart, since fetching it takes as long.
INSERT INTO entrants (name, rows, statement, proof, answer)
SELECT 'scrub ' || kind || ' ' || kilobytes, kilobytes, 'SELECT octet_length(luhn_scrub(body))' || source,
       $$SELECT (luhn_scrub(body) = replace(body, '4242 4242 4242 4242 ', '**** **** **** 4242 '))::integer$$ || source, 1
FROM bodies, format(' FROM bodies WHERE (kind, kilobytes) = (%L, %s)', kind, kilobytes) AS source;
INSERT INTO races (title, ours, theirs, kind)
SELECT format('luhn_scrub per kB, %s: 20 MB / 2 MB', kind), 'scrub ' || kind || ' 20000', 'scrub ' || kind || ' 2000', 'cost'
FROM bodies WHERE kilobytes = 2000;

-- One object, all of whose keys mask alike. A "row" here is a key.
CREATE UNLOGGED TABLE objects AS
    SELECT keys, jsonb_object_agg(luhn_fake('card', i), i) AS j
    FROM unnest('{10000, 100000}'::integer[]) AS keys, generate_series(1, keys) AS i GROUP BY keys;
INSERT INTO entrants (name, rows, statement, answer)
SELECT 'keys ' || keys, keys, format(
    $$SELECT (luhn_scrub(j, 0, 0) ? '**************** (%1$s)')::integer FROM objects WHERE keys = %1$s$$, keys), 1
FROM objects;
INSERT INTO races (title, ours, theirs, kind)
VALUES ('luhn_scrub per key, keys that mask alike: 100,000 / 10,000', 'keys 100000', 'keys 10000', 'cost');
