-- CHANGELOG.md says what to do before this update, and what to rebuild.

\echo Use "ALTER EXTENSION luhn UPDATE TO '1.2.0'" to load this file. \quit
