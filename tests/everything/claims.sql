SELECT count(*) = 400 AND bool_and(kind = 'Café' AND (luhn_valid(number, 'se_orgnr') OR luhn_valid(number, 'se_personnummer'))) FROM customers;
SELECT count(*) = 300 AND bool_and(change ->> 'number' = number AND (party).number = number AND replace(remark, '-', '') ^@ right(number, 10))
FROM history JOIN customers USING (id);
SELECT count(*) = 1 FROM notes, customers WHERE words @@ to_tsquery('simple', right(number, 10));
SELECT count(*) = 200 AND bool_and(key = 'charge_' || pan || '_' || id) FROM charges JOIN wallet ON pan = card;
SELECT count(*) FILTER (WHERE luhn_valid(pan, 'card')) = 295 FROM wallet;
SELECT count(*) = 150 AND bool_and(site ^@ siren AND right(vat, 9) = siren) FROM firms;
SELECT count(*) = 100 AND bool_and(luhn_valid(npi, 'us_npi')) FROM doctors;
SELECT count(*) = 2 FROM pg_constraint WHERE contype = 'f' AND conparentid = 0;
SELECT srvoptions IS NULL FROM pg_foreign_server;
SELECT count(*) = 900 AND bool_and(digest = translate(md5((details - 'member')::text), '0123456789', 'ghijklmnop')) FROM events;
SELECT count(*) = 30 AND bool_and(details -> 'member' = to_jsonb(amka::bigint)) FROM events JOIN members USING (id);
SELECT count(*) = 1 FROM traces JOIN customers USING (id), right(number, 10) AS short
WHERE url = '/find?q=%22' || short || '%22' AND replace(file, '-', '') = short || '1.pdf' AND payer = number::bigint;
SELECT count(*) = 40 AND bool_and(number ~ '^77.{9}$' AND luhn_valid(substr(vat, 3, 10), 'se_orgnr')) FROM accounts;
