SELECT count(DISTINCT number) = 100000 + 4 AND bool_and((number IS NULL) = (old IS NULL))
       AND bool_and(number = luhn_canonical(number, 'card'))
       AND bool_and(number ^@ coalesce(left(form, 6), '999999') AND length(number) = coalesce(length(form), 16))
FROM accounts JOIN old_accounts USING (id);
SELECT count(*) = 0 FROM accounts JOIN old_accounts ON number = form;
SELECT bool_and(card IS NOT DISTINCT FROM number) FROM payments JOIN accounts ON id = account;

SELECT count(DISTINCT right(number, 10)) = 100000 + 4 AND bool_and((number IS NULL) = (old IS NULL))
       AND bool_and(luhn_valid(number, 'se_personnummer') AND length(number) = greatest(length(digits), 10))
FROM patients JOIN old_patients USING (id);
SELECT count(*) = 0 FROM patients JOIN old_patients ON right(number, 10) = right(digits, 10);
SELECT bool_and(patient IS NOT DISTINCT FROM number) FROM visits JOIN patients ON id = patient_id;

SELECT count(*) = 0 FROM pg_class WHERE relpersistence = 't';
