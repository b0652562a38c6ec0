-- luhn_scrub and luhn_find_numbers on the lines of real log files, which bench/run has loaded into own_logs.

INSERT INTO entrants (name, rows, statement, answer)
SELECT name, count(*), 'SELECT count(*) FROM own_logs WHERE ' || condition,
       count(*) FILTER (WHERE CASE name WHEN 'scrub own' THEN luhn_audit_value(line) ELSE strpos(line, '4111111111111111') > 0 END)
FROM own_logs, (VALUES ('scrub own', 'luhn_scrub(line) <> line'),
                       ('like own', $$line LIKE '%4111111111111111%'$$)) AS ways (name, condition)
GROUP BY name, condition;
INSERT INTO races (title, ours, theirs, kind) VALUES ('luhn_scrub / LIKE, on the lines of $LOGS', 'scrub own', 'like own', 'cost');
INSERT INTO entrants (name, rows, statement, answer)
SELECT 'copy own', count(*), $$SELECT count(*) FROM own_logs WHERE line || '' <> line$$, 0 FROM own_logs;
INSERT INTO races (title, ours, theirs, kind, target)
VALUES ('luhn_scrub / copying the line, on the lines of $LOGS', 'scrub own', 'copy own', 'cost', 1.2);
CALL race_like('own_logs', 'fr_siren', ', on the lines of $LOGS');
CALL race_like('own_logs', 'card', ', on the lines of $LOGS');
