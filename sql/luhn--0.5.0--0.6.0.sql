-- What 0.6.0 adds. It fails if a function of the user's own is in the way of a new one.
-- docs/upgrading.md says what to do then.

\echo Use "ALTER EXTENSION luhn UPDATE TO '0.6.0'" to load this file. \quit
