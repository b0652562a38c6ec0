-- 1.3.0 has the same catalog as 1.2.0. Its changes are in the library and in the program luhn-replace-numbers.

\echo Use "ALTER EXTENSION luhn UPDATE TO '1.3.0'" to load this file. \quit
