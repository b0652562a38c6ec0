SELECT count(DISTINCT card) = 100000 AND bool_and(luhn_valid(card) AND length(card) = 16) FROM customers;
