SELECT count(DISTINCT number) = 100000 AND count(*) = 100000 AND bool_and(luhn_valid(number, 'card')) FROM many_cards;
SELECT bool_and(shop = id % 1000) FROM many_cards;
SELECT string_agg(contype::text, '' ORDER BY contype) = 'cfpu' FROM pg_constraint
WHERE conrelid = 'many_cards'::regclass AND convalidated AND contype <> 'n';
