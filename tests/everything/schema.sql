-- A source that has each difficulty of replace-numbers at once.
CREATE TABLE customers AS
SELECT n AS id, luhn_fake(CASE WHEN n % 4 = 0 THEN 'se_orgnr' ELSE 'se_personnummer' END, n) AS number, 'Café'::varchar(4) AS kind,
       '+4670' || 1000000 + n * 7 AS mobile, 1700000000 + n * 37 AS joined
FROM generate_series(1, 400) AS n;
ALTER TABLE customers ADD PRIMARY KEY (id), ADD UNIQUE (number);

-- Fuel cards belong to no network, and five cards are mistyped.
CREATE TABLE wallet AS SELECT n AS id, luhn_generate(CASE WHEN n % 3 = 0 THEN '7070' ELSE '4' END, 16, n) AS pan FROM generate_series(1, 300) AS n;
UPDATE wallet SET pan = left(pan, 15) || (right(pan, 1)::integer + 1) % 10 WHERE id > 295;
ALTER TABLE wallet ADD PRIMARY KEY (pan), ADD FOREIGN KEY (id) REFERENCES customers;
CREATE TABLE charges (day date, card text REFERENCES wallet, key text, amount numeric) PARTITION BY RANGE (day);
CREATE TABLE charges_2029 PARTITION OF charges FOR VALUES FROM (MINVALUE) TO ('2030-01-01');
CREATE TABLE charges_2030 PARTITION OF charges DEFAULT;
INSERT INTO charges SELECT date '2029-12-30' + id, pan, 'charge_' || pan || '_' || id, id * 1234567.89 FROM wallet WHERE id <= 200;

CREATE TABLE firms AS
SELECT n AS id, siren, CASE WHEN n % 3 = 0 THEN siren ELSE luhn_append(siren || '0001') END AS site,
       'FR' || to_char((12 + 3 * (siren::bigint % 97)) % 97, 'FM00') || siren AS vat
FROM generate_series(1, 150) AS n, luhn_fake('fr_siren', n) AS siren;
CREATE TABLE phones AS SELECT imei, left(imei, 14) AS short FROM generate_series(1, 150) AS n, luhn_fake('imei', n) AS imei;
CREATE TABLE doctors AS SELECT luhn_append((100000000 + n * 65537)::text, 'us_npi')::integer AS npi FROM generate_series(1, 100) AS n;
CREATE TABLE imported AS
SELECT CASE WHEN n % 5 < 2 THEN number ELSE left(number, -1) || (right(number, 1)::integer + 1) % 10 END AS amka
FROM generate_series(1, 200) AS n, luhn_fake('gr_amka', n) AS number;

CREATE TYPE party AS (role text, number text);
CREATE TABLE history AS
SELECT id, jsonb_build_object('number', number::bigint, 'at', joined) AS change, ('payer', number)::party AS party,
       overlay(right(number, 10) PLACING '-' FROM 7 FOR 0) || ' (moved)' AS remark
FROM customers WHERE id % 4 <> 0;
CREATE TABLE notes AS SELECT n AS id, 'Called on ' || date '2030-01-01' + n AS body FROM generate_series(1, 500) AS n;
UPDATE notes SET body = body || ' about ' || right(number, 10) FROM customers WHERE (customers.id, notes.id) = (1, 1);
UPDATE notes SET body = 'my%20card%204242424242424242' WHERE id = 2;
ALTER TABLE notes ADD words tsvector GENERATED ALWAYS AS (to_tsvector('simple', body)) STORED;
CREATE TABLE accounts (id integer PRIMARY KEY, number text CHECK (luhn_valid(number)), vat text);
CREATE SEQUENCE account_n;
ALTER TABLE accounts ALTER number SET DEFAULT luhn_generate('77', 11, nextval('account_n'));
INSERT INTO accounts (id, vat) SELECT n, 'SE' || luhn_fake('se_orgnr', n, 1) || '01' FROM generate_series(1, 40) AS n;
CREATE TABLE members AS SELECT n AS id, luhn_append('0' || 1 + n % 9 || '0180' || 1000 + n, 'gr_amka') AS amka FROM generate_series(1, 30) AS n;
CREATE TABLE events AS
SELECT n AS id, jsonb_build_object('at', 1900000000000 + n * 77123::bigint, 'request', md5(n::text), 'reference', 9000000000000000 + n * 7919,
                                   'stay', to_char(date '2030-01-01' + n, 'YYYYMMDD-') || to_char(date '2030-01-09' + n, 'YYYYMMDD'),
                                   'amount', 100000000 + n * 7919 + 0.25, 'member', amka::bigint) AS details
FROM generate_series(1, 900) AS n LEFT JOIN members ON id = n;
ALTER TABLE events ADD PRIMARY KEY (id), ADD digest text;
UPDATE events SET digest = translate(md5((details - 'member')::text), '0123456789', 'ghijklmnop');

-- Each of these has the numbers of one or two customers.
CREATE TABLE traces AS
SELECT id, CASE WHEN id = 1 THEN '/find?q=%22' || short || '%22' END AS url,
       CASE WHEN id = 1 THEN overlay(short PLACING '-' FROM 7 FOR 0) || '-1.pdf' END AS file,
       CASE WHEN id = 1 THEN 'INV0077' || short || '004' END AS reference,
       CASE WHEN id <= 2 THEN number::bigint ELSE 5000000000 + id END AS payer,
       CASE WHEN id = 1 THEN '\xe3'::bytea || short::bytea END AS scan
FROM customers, right(number, 10) AS short;
ALTER TABLE traces ADD PRIMARY KEY (id);

CREATE TABLE old_wallet AS SELECT * FROM wallet WHERE id <= 50;
ALTER TABLE old_wallet ADD PRIMARY KEY (id);

SELECT number AS boss FROM customers WHERE id = 2 \gset
CREATE VIEW boss AS SELECT id FROM customers WHERE number = :'boss';
CREATE VIEW stamp AS SELECT :'boss'::bytea;
CREATE SEQUENCE last_seen;
SELECT setval('last_seen', :boss);
COMMENT ON TABLE customers IS :'boss';
CREATE FUNCTION is_boss(number text, boss text DEFAULT :'boss') RETURNS boolean LANGUAGE sql AS 'SELECT number = boss';
CREATE TABLE forms (who text DEFAULT :'boss' CONSTRAINT blocked CHECK (who <> :'boss')) PARTITION BY LIST (who);
CREATE TABLE forms_boss PARTITION OF forms FOR VALUES IN (:'boss');
CREATE INDEX others ON customers (joined) WHERE number <> :'boss';
CREATE POLICY private ON customers TO shop USING (number <> :'boss');
CREATE FOREIGN DATA WRAPPER api;
CREATE SERVER bank FOREIGN DATA WRAPPER api OPTIONS (api_key 'sesame');

-- From version 19 on, a dump can have these samples too.
CREATE STATISTICS pairs (mcv) ON card, key FROM charges_2030;
ANALYZE;
