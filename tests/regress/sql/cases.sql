-- Every table of tests/cases. A case that fails is printed with what it gave.
\set ECHO none
CREATE EXTENSION luhn;
\i tests/cases/check.sql
\pset format unaligned
\pset tuples_only on
\set cases `cat tests/cases/audit.tsv`
SELECT 'audit:' || coalesce(nullif(pg_temp.failures(:'cases'), ''), ' passed');
\set cases `cat tests/cases/cards.tsv`
SELECT 'cards:' || coalesce(nullif(pg_temp.failures(:'cases'), ''), ' passed');
\set cases `cat tests/cases/extension.tsv`
SELECT 'extension:' || coalesce(nullif(pg_temp.failures(:'cases'), ''), ' passed');
\set cases `cat tests/cases/identifiers.tsv`
SELECT 'identifiers:' || coalesce(nullif(pg_temp.failures(:'cases'), ''), ' passed');
\set cases `cat tests/cases/messages.tsv`
SELECT 'messages:' || coalesce(nullif(pg_temp.failures(:'cases'), ''), ' passed');
\set cases `cat tests/cases/numbers.tsv`
SELECT 'numbers:' || coalesce(nullif(pg_temp.failures(:'cases'), ''), ' passed');
\set cases `cat tests/cases/pinned.tsv`
SELECT 'pinned:' || coalesce(nullif(pg_temp.failures(:'cases'), ''), ' passed');
\set cases `cat tests/cases/planner.tsv`
SELECT 'planner:' || coalesce(nullif(pg_temp.failures(:'cases'), ''), ' passed');
\set cases `cat tests/cases/real_data.tsv`
SELECT 'real_data:' || coalesce(nullif(pg_temp.failures(:'cases'), ''), ' passed');
\set cases `cat tests/cases/scrub.tsv`
SELECT 'scrub:' || coalesce(nullif(pg_temp.failures(:'cases'), ''), ' passed');
\set cases `cat tests/cases/shortened.tsv`
SELECT 'shortened:' || coalesce(nullif(pg_temp.failures(:'cases'), ''), ' passed');
\set cases `cat tests/cases/text.tsv`
SELECT 'text:' || coalesce(nullif(pg_temp.failures(:'cases'), ''), ' passed');
\set cases `cat tests/cases/values.tsv`
SELECT 'values:' || coalesce(nullif(pg_temp.failures(:'cases'), ''), ' passed');
