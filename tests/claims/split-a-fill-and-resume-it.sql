SELECT count(DISTINCT number) = 100000 AND count(*) = 100000 AND bool_and(luhn_valid(number)) FROM batched_cards;
