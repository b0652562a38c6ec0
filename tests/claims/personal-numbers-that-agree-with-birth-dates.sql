SELECT count(*) = 100000 AND bool_and(num_nulls(born, swedish, greek, south_african) IN (0, 4))
       AND count(born) = ALL (ARRAY[count(DISTINCT right(swedish, 10)), count(DISTINCT greek), count(DISTINCT south_african)])
       AND bool_and(luhn_valid(swedish, 'se_personnummer') AND left(swedish, 8)::date = born)
       AND bool_and(luhn_valid(greek, 'gr_amka') AND greek ^@ (substr(swedish, 7, 2) || substr(swedish, 5, 2) || substr(swedish, 3, 2)))
       AND bool_and(luhn_valid(south_african, 'za_id') AND south_african ^@ substr(swedish, 3, 6))
FROM people JOIN personal_numbers USING (id);
