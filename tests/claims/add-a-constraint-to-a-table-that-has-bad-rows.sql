SELECT convalidated FROM pg_constraint WHERE conname = 'canonical_card';
SELECT count(card) = 996 AND bool_and(card = luhn_fake('card', id) OR (id, card) = (1, '4242424242424242')) FROM customers;
