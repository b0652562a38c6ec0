SELECT count(DISTINCT number) = 1000 + 100000 AND count(*) = 1000 + 100000 FROM cards;
SELECT count(DISTINCT npi) = 1000 AND bool_and(luhn_valid(npi, 'us_npi') AND npi ^@ '1') FROM doctors;
SELECT count(DISTINCT number) = count(*) AND count(*) > 30 AND bool_and(luhn_valid(number, 'se_personnummer') AND number ^@ '1985') FROM born_in_1985;
