SELECT count(DISTINCT pan) = 100000 AND bool_and(luhn_valid(pan, 'card') AND length(pan) = 16 AND ending = right(pan, 4))
       AND bool_and(pan ^@ ('{411111,555555,400000}'::text[])[1 + id % 3])
       AND count(*) FILTER (WHERE pan = luhn_generate(left(pan, 6), 16, id)) < 3
FROM wallet;
SELECT count(*) = 100000 - 100000 / 3 AND bool_and(card = pan) FROM payments JOIN wallet USING (id);
SELECT count(*) = 100000 / 10 AND bool_and(payer = pan AND payee = pan::bigint) FROM transfers JOIN wallet USING (id);
SELECT count(*) = 100000 - 100000 / 3 FROM spending;
SELECT count(*) = 100000 - 100000 / 3 FROM totals JOIN wallet ON card = pan;
SELECT count(*) = 0 FROM history;
SELECT count(*) = 1 FROM pg_trigger WHERE tgname = 'keep_history';
SELECT count(*) = 1 FROM pg_constraint WHERE conrelid = 'payments'::regclass AND contype = 'f';

SELECT count(DISTINCT imei) = 300 AND bool_and(luhn_valid(imei, 'imei') AND imei ^@ ('0044000' || id % 3))
       AND count(*) FILTER (WHERE imei = luhn_generate(left(imei, 8), 15, id)) < 3
FROM phones;
SELECT count(DISTINCT siret) = 300 AND count(DISTINCT siren) = 101 AND bool_and(luhn_valid(siret, 'fr_siret') AND siret ^@ siren)
       AND count(*) FILTER (WHERE siren = luhn_fake('fr_siren', 1 + id / 3)) < 9
FROM firms;
SELECT count(DISTINCT amka) = 300 AND bool_and(luhn_canonical(amka, 'gr_amka') ^@ left(real_number, 6))
       AND count(*) FILTER (WHERE amka = real_number::bigint) < 5
FROM members, luhn_fake('gr_amka', id) AS real_number;
SELECT bool_and(luhn_valid(number, 'se_personnummer') AND left(number, -4) = left(real_number, -4))
       AND count(*) FILTER (WHERE number = real_number) < 10
FROM patients, right(luhn_fake('se_personnummer', id), 10 + id % 2 * 2) AS real_number WHERE id <= 300;
SELECT string_agg(coalesce(number, 'NULL'), ' ' ORDER BY id) ~ '^18890102(\d{4}) 19890102\1 890102\+\1 890102\1 \d{11} \d{9} \d{9}  NULL$'
FROM patients WHERE id > 300;

SELECT NOT EXISTS (SELECT FROM pg_namespace WHERE nspname ^@ 'luhn') AND NOT EXISTS (SELECT FROM pg_class WHERE relname = 'replacements');
