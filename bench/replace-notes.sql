-- For bench/replace: a dump that is mostly notes and JSON. One note in a hundred, and one event in ten, has a person's number.
CREATE TABLE people AS SELECT n AS id, luhn_fake('se_personnummer', n) AS number FROM generate_series(1, :size / 10) AS n;
CREATE TABLE notes AS
SELECT n AS id, format('%s: the customer called from +4670%s about order %s, and was promised an answer within %s days. %s',
                       timestamp '2030-01-01' + n * interval '77 s', 1000000 + n * 13 % 8000000, md5(n::text), n % 9,
                       'Their number is ' || overlay(right(number, 10) PLACING '-' FROM 7 FOR 0) || '.') AS body
FROM generate_series(1, :size) AS n LEFT JOIN people ON n % 100 = 0 AND id = n / 100;
CREATE TABLE events AS
SELECT n AS id, jsonb_build_object('at', 1900000000000 + n * 77123::bigint, 'request', md5(n::text)::uuid, 'amount', n * 31 % 900000 / 100.0,
                                   'tags', '["web", "member"]'::jsonb, 'person', number) AS details
FROM generate_series(1, :size) AS n LEFT JOIN people ON n % 10 = 0 AND id = n / 10;
ALTER TABLE people ADD PRIMARY KEY (id), ADD UNIQUE (number);
ALTER TABLE notes ADD PRIMARY KEY (id);
ALTER TABLE events ADD PRIMARY KEY (id);

\o :updates
\qecho 'UPDATE people SET number = replacement(number, ''se_personnummer'', 0);'
\qecho 'UPDATE notes SET body = replacement_in(body, ''se_personnummer'', 0);'
\qecho 'UPDATE events SET details = replacement_in(details, ''se_personnummer'', 0);'
\o :claims
\qecho 'SELECT count(*) =' :size '/ 100 FROM notes JOIN people ON people.id * 100 = notes.id'
\qecho 'WHERE strpos(replace(body, ''-'', ''''), right(number, 10)) > 0 AND number <> luhn_fake(''se_personnummer'', people.id);'
\qecho 'SELECT count(*) =' :size '/ 10 FROM events JOIN people ON number = details ->> ''person'' AND people.id * 10 = events.id;'
