\echo '\n-- The three functions\n'
SELECT luhn_check_digit('7992739871'), luhn_append('7992739871'), luhn_valid('79927398713');

\echo '-- A million numbers, under a CHECK constraint\n'
CREATE TABLE cards (number text CHECK (luhn_valid(number)));
\timing on
INSERT INTO cards SELECT luhn_append((400000000000000 + n)::text) FROM generate_series(1, 1000000) AS n;
\timing off
SELECT count(*), min(number), max(number) FROM cards;

\echo '-- A mistyped number is refused\n'
\set ON_ERROR_STOP off
INSERT INTO cards VALUES ('4242424242424243');
\set ON_ERROR_STOP on
\if :ERROR
    \echo
    SELECT luhn_explain('4242424242424243') ->> 'message' AS why;
\else
    DO $$ BEGIN RAISE 'the mistyped number was accepted'; END $$;
\endif

\echo '-- Card numbers where they should not be\n'
DROP TABLE cards;
CREATE TABLE tickets AS SELECT 'Order 1700000000000001: please charge 4242 4242 4242 4242.' AS note;
SELECT * FROM luhn_audit();
SELECT luhn_scrub_sql(relation, attribute) FROM luhn_audit('tickets') WHERE rows_with_cards > 0 \gexec
SELECT * FROM tickets;
