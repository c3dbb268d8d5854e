CROSS JOIN UNNEST(if(unknown_cause IS NULL, charges, map_concat(charges, map(ARRAY['unknown'], ARRAY[CAST(NULL AS double)])))) AS each_charge (charge, usd)
