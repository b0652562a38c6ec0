SELECT count(DISTINCT number) = 1000 + 100000 AND count(*) = 1000 + 100000 FROM cards;
