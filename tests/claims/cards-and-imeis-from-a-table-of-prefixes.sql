SELECT count(DISTINCT number) = 100000 AND max(id) = 100000 AND bool_and(luhn_valid(number, 'card')) FROM issued_cards;
SELECT bool_and(cards = 100000 * weight / 100 AND fit)
FROM prefixes, LATERAL (SELECT count(*) AS cards, bool_and(number ^@ prefix AND length(number) = length) AS fit
                        FROM issued_cards WHERE prefix = prefixes.prefix) AS counted;
SELECT count(*) = 0 FROM issued_cards WHERE number ^@ '41111122' AND prefix <> '41111122';
SELECT count(DISTINCT imei) = 100000 AND bool_and(luhn_valid(imei, 'imei') AND imei ^@ tac) FROM phones;
SELECT bool_and((SELECT count(*) FROM phones WHERE tac = tacs.tac) = 100000 * weight / 10) FROM tacs;
