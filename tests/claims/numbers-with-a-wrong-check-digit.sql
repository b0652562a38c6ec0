SELECT count(DISTINCT number) = 100000 AND count(*) FILTER (WHERE is_wrong) = 100000 / 20
       AND bool_and(luhn_valid(number, 'card') <> is_wrong AND left(number, -1) = left(luhn_fake('card', n), -1))
FROM test_inputs;
