-- What 0.5.0 adds. It fails if a function of the user's own is in the way of the new one.
-- docs/upgrading.md says what to do then.

\echo Use "ALTER EXTENSION luhn UPDATE TO '0.5.0'" to load this file. \quit
