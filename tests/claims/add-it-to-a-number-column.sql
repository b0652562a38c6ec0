SELECT convalidated FROM pg_constraint WHERE conname = 'valid_card';
SELECT array_agg(card ORDER BY id) = '{4242424242424242,NULL,NULL,NULL}' FROM charges;
