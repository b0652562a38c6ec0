-- What 0.4.0 changes. It fails if a function of the user's own is in the way of a new one.
-- docs/upgrading.md says what to do then.

\echo Use "ALTER EXTENSION luhn UPDATE TO '0.4.0'" to load this file. \quit
