-- Runs every entrant once per round, in alternating order, and checks each answer.

CREATE PROCEDURE measure(entrant entrants, round integer) LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz;
    elapsed interval;
    result bigint;
BEGIN
    started := clock_timestamp();
    IF entrant.proof IS NULL THEN
        EXECUTE entrant.statement INTO result;
        elapsed := clock_timestamp() - started;
    ELSE
        EXECUTE entrant.statement;
        elapsed := clock_timestamp() - started;
        EXECUTE entrant.proof INTO result;
        TRUNCATE plain, trivial_check, luhn_check, portable.checked, first.checked;
        IF to_regclass('created') IS NOT NULL THEN DROP TABLE created; END IF;
    END IF;
    IF result IS DISTINCT FROM entrant.answer THEN
        RAISE '% gave %, not %', entrant.name, result, entrant.answer;
    END IF;
    INSERT INTO timings VALUES (entrant.name, round, extract(epoch FROM elapsed) * 1e9 / entrant.rows);
END $$;

SELECT format('CALL measure(%L, %s)', entrants, round)
FROM generate_series(0, :rounds) AS round, entrants
ORDER BY round, place * (-1) ^ round
\gexec

-- Round 0 warms the caches.
DELETE FROM timings WHERE round = 0;
