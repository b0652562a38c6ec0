-- luhn_audit_value and luhn_scrub_value on other types, against the same data as text.

CREATE UNLOGGED TABLE typed AS
    SELECT to_json(line || ' "') AS string, jsonb_set(details, '{level}', to_jsonb('"INFO'::text))::json AS object,
           ARRAY[left(line, 23), details ->> 'message'] AS pair
    FROM events;
CREATE UNLOGGED TABLE json_strings AS SELECT string AS value, string::text AS written FROM typed;
CREATE UNLOGGED TABLE json_objects AS SELECT object AS value, object::text AS written FROM typed;
CREATE UNLOGGED TABLE pairs AS SELECT pair FROM typed;
DROP TABLE typed;
INSERT INTO entrants (name, rows, statement, answer)
SELECT source || ' ' || value, 50000, format('SELECT count(*) FROM %s WHERE luhn_audit_value(%s)', source, value), 500
FROM (VALUES ('json_strings', 'value'), ('json_strings', 'written'), ('json_objects', 'value'), ('json_objects', 'written'),
             ('pairs', 'pair'), ('logs', 'line')) AS ways (source, value);
INSERT INTO races (title, ours, theirs, kind, target) VALUES
    ('luhn_audit_value, a line with an escaped quote: json / text', 'json_strings value', 'json_strings written', 'cost', 1.5),
    ('luhn_audit_value, an object with an escaped quote: json / text', 'json_objects value', 'json_objects written', 'cost', 1.5),
    ('luhn_audit_value: an array of two short strings / a line', 'pairs pair', 'logs line', 'cost', 1.8);

CREATE EXTENSION citext;
CREATE UNLOGGED TABLE citext_logs AS SELECT line::citext FROM logs;
INSERT INTO entrants (name, rows, statement, answer)
SELECT 'audit ' || source, 50000, format('SELECT sum(rows_with_cards) FROM luhn_audit(%L)', source), 500
FROM unnest('{citext_logs, logs}'::text[]) AS source;
INSERT INTO races (title, ours, theirs, kind, target)
VALUES ('luhn_audit: citext / text', 'audit citext_logs', 'audit logs', 'cost', 1.3);

-- Tables in which each column has a type of its own. A "row" here is a value. The index makes the planner
-- call a user's function, so that the audit scans the table directly.
CREATE FUNCTION always() RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN true; END';
SELECT format('CREATE DOMAIN type_%s AS text', n) FROM generate_series(1, 33) AS n \gexec
SELECT format('CREATE UNLOGGED TABLE types_%s AS SELECT %s FROM events LIMIT 10000', types,
              string_agg(format('right(line, 26)::type_%1$s AS column_%1$s', n), ', ')),
       format('CREATE UNLOGGED TABLE scanned_%1$s AS TABLE types_%1$s', types),
       format('CREATE INDEX ON scanned_%s ((1)) WHERE always()', types)
FROM unnest('{32, 33}'::integer[]) AS types, generate_series(1, types) AS n GROUP BY types \gexec
INSERT INTO entrants (name, rows, statement, answer)
SELECT way || types, 10000 * types, format(statement, types), 100
FROM unnest('{32, 33}'::integer[]) AS types, (VALUES
    ('whole row ', 'SELECT count(*) FROM types_%s AS t WHERE luhn_audit_value(t)'),
    ('direct scan ', $$SELECT min(rows_with_cards) FROM luhn_audit('scanned_%s')$$)) AS ways (way, statement);
INSERT INTO races (title, ours, theirs, kind, target) VALUES
    ('luhn_audit_value per value: a row of 33 types / of 32', 'whole row 33', 'whole row 32', 'cost', 1.05),
    ('luhn_audit per value, scanning directly: 33 types / 32', 'direct scan 33', 'direct scan 32', 'cost', 1.05);

-- Cleaning documents that all hold a card, and then one document of many of them.
CREATE UNLOGGED TABLE dirty_documents AS
    SELECT written::json AS document, written
    FROM events, CAST(jsonb_set(details, '{message}', to_jsonb('paid with ' || luhn_fake('card', id))) AS text) AS written;
CREATE UNLOGGED TABLE long_documents (items integer, document json);
ALTER TABLE long_documents ALTER document SET STORAGE EXTERNAL;
INSERT INTO long_documents
SELECT items, (SELECT json_agg(document) FROM (SELECT document FROM dirty_documents LIMIT items) AS some_of_them)
FROM unnest('{5000, 50000}'::integer[]) AS items;
INSERT INTO entrants (name, rows, statement, proof, answer)
SELECT name, rows, format('SELECT count(%s) FROM %s', call, source),
       format($$SELECT sum(cardinality(string_to_array(%s::text, 'paid with XXXXXXXXXXXX')) - 1) FROM %s$$, call, source), rows
FROM (VALUES
    ('clean json', 50000, 'luhn_scrub_value(document)', 'dirty_documents'),
    ('clean text', 50000, $$luhn_scrub(written, 0, 4, 'X')$$, 'dirty_documents'),
    ('clean json 5000', 5000, 'luhn_scrub_value(document)', 'long_documents WHERE items = 5000'),
    ('clean json 50000', 50000, 'luhn_scrub_value(document)', 'long_documents WHERE items = 50000')) AS ways (name, rows, call, source);
INSERT INTO races (title, ours, theirs, kind, target) VALUES
    ('luhn_scrub_value on json / luhn_scrub on its text', 'clean json', 'clean text', 'cost', 3),
    ('luhn_scrub_value per object in one json: 50,000 / 5,000', 'clean json 50000', 'clean json 5000', 'cost', 1.5);
