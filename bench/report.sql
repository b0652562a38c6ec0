-- The table, and the chart for the README.

CREATE VIEW medians AS
    SELECT name, percentile_cont(0.5) WITHIN GROUP (ORDER BY nanoseconds)::numeric AS nanoseconds
    FROM timings GROUP BY name;

SELECT title AS "ours / theirs",
       round((SELECT nanoseconds FROM medians WHERE name = ours), 1) AS "ours, ns",
       round((SELECT nanoseconds FROM medians WHERE name = theirs), 1) AS "theirs, ns",
       format('%sx %s', round(quartile[2], 2), CASE kind WHEN 'cost' THEN 'the time' ELSE 'as fast' END) AS ratio,
       format('%s to %s', round(quartile[1], 2), round(quartile[3], 2)) AS quartiles,
       target || CASE WHEN CASE kind WHEN 'cost' THEN quartile[2] <= target ELSE quartile[2] >= target END
                      THEN ' met' ELSE ' MISSED' END AS target
FROM races, LATERAL (
    SELECT percentile_cont('{0.25, 0.5, 0.75}'::float8[]) WITHIN GROUP (ORDER BY
               (a.nanoseconds / b.nanoseconds) ^ CASE kind WHEN 'cost' THEN 1 ELSE -1 END)::numeric[] AS quartile
    FROM timings AS a JOIN timings AS b USING (round) WHERE a.name = ours AND b.name = theirs) AS ratios
ORDER BY place;

WITH bars AS (
    SELECT name, nanoseconds, 16 + 28 * row_number() OVER (ORDER BY nanoseconds) AS y,
           round(470 * nanoseconds / max(nanoseconds) OVER (), 1) AS width
    FROM medians WHERE name IN (SELECT unnest(ARRAY[ours, theirs]) FROM races WHERE ours = 'extension'))
SELECT format(
'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 680 %1$s" width="680" font-family="sans-serif" font-size="14">
<rect width="680" height="%1$s" fill="white"/>
<text x="12" y="26" font-weight="bold">Nanoseconds per row to scan a table and compute each check digit</text>
%2$s
</svg>', max(y) + 32, string_agg(format(
'<text x="130" y="%1$s" text-anchor="end">%2$s</text><rect x="140" y="%3$s" width="%4$s" height="20" fill="%5$s"/>'
'<text x="%6$s" y="%1$s">%7$s</text>',
    y + 15, name, y, width, CASE name WHEN 'extension' THEN '#1565c0' ELSE '#9e9e9e' END,
    width + 146, round(nanoseconds)), E'\n' ORDER BY y))
FROM bars
\g (format=unaligned tuples_only) :chart
