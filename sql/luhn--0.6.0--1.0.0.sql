-- 1.0.0 has the same catalog as 0.6.0. Its changes are in the library.

\echo Use "ALTER EXTENSION luhn UPDATE TO '1.0.0'" to load this file. \quit
