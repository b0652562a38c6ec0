UPDATE customers SET number = replacement(number, CASE WHEN luhn_valid(number, 'se_orgnr') THEN 'se_orgnr' ELSE 'se_personnummer' END, 0);
UPDATE wallet SET pan = replacement(pan, 'card', 4);
UPDATE charges SET card = replacement(card, 'card', 4), key = replacement_in(key, 'card', 4);
UPDATE firms SET siren = replacement(siren, 'fr_siren', 0), site = replacement(site, CASE length(site) WHEN 9 THEN 'fr_siren' ELSE 'fr_siret' END, 0);
UPDATE firms SET vat = 'FR' || to_char((12 + 3 * (siren::bigint % 97)) % 97, 'FM00') || siren;
UPDATE phones SET imei = replacement(imei, 'imei', 8), short = left(replacement(imei, 'imei', 8), 14);
UPDATE doctors SET npi = replacement(npi, 'us_npi', 0);
UPDATE imported SET amka = replacement(amka, 'gr_amka', 0);
UPDATE history SET change = replacement_in(change, 'se_personnummer', 0), remark = replacement_in(remark, 'se_personnummer', 0),
                   party = replacement_in(party::text, 'se_personnummer', 0)::party;
UPDATE notes SET body = luhn_scrub(replacement_in(body, 'se_personnummer', 0));
UPDATE accounts SET number = replacement(number, 2), vat = 'SE' || replacement(substr(vat, 3, 10), 'se_orgnr', 0) || '01';
ALTER TABLE accounts ALTER number DROP DEFAULT;
UPDATE members SET amka = replacement(amka, 'gr_amka', 6);
UPDATE events SET details = replacement_in(replacement_in(replacement_in(details, 'gr_amka', 6), 'card', 4), 'fr_siren', 0);
UPDATE traces SET url = replacement_in(url, 'se_personnummer', 0), file = replacement_in(file, 'se_personnummer', 0), reference = NULL,
                  payer = replacement_in(payer::text, 'se_personnummer', 0)::bigint, scan = NULL;
SELECT setval('last_seen', 1);
DROP TABLE old_wallet, forms;
DROP VIEW boss, stamp;
DROP FUNCTION is_boss;
COMMENT ON TABLE customers IS NULL;
SELECT leave_out('index others'), leave_out('policy customers private');
