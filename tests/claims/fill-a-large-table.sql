SELECT count(DISTINCT number) = 100000 AND count(*) = 100000 AND bool_and(luhn_valid(number, 'card')) FROM many_cards;
SELECT bool_and(holder = 'holder ' || id AND expires = date '2030-01-01' + id::integer % 1000) FROM many_cards;
SELECT last_value = 100000 FROM many_cards_id_seq, pg_index WHERE indrelid = 'many_cards'::regclass AND indisprimary;
