-- For bench/replace: a dump of many tables, each with a key and 100 rows. Every tenth has cards.
SELECT format($$CREATE TABLE t%1$s AS SELECT n AS id, 'item number ' || n AS name, n * 1234.5 AS amount, date '2030-01-01' + n AS day,
                    CASE WHEN %1$s %% 10 = 0 THEN luhn_generate('4', 16, %1$s * 100 + n) ELSE md5(n::text) END AS code
                FROM generate_series(1, 100) AS n; ALTER TABLE t%1$s ADD PRIMARY KEY (id)$$, nth)
FROM generate_series(1, :size) AS nth \gexec

\o :updates
SELECT format($$UPDATE t%s SET code = replacement(code, 'card', 0);$$, nth) FROM generate_series(10, :size, 10) AS nth;
\o :claims
\qecho 'SELECT count(*) =' :size 'FROM pg_indexes WHERE schemaname = ''public'';'
\qecho 'SELECT bool_and(luhn_valid(code) AND code <> luhn_generate(''4'', 16, 1000 + id)) FROM t10;'
