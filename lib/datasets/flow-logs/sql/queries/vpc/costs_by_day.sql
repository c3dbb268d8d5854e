-- The estimated network charges of each day of the period and of the 29 days before it.
-- The row "unknown" is as in network_costs. It needs rollups.
-- needs: rollups srcaddr dstaddr bytes
SELECT dt, charge, sum(charged_bytes) AS bytes, round(sum(usd), 4) AS estimated_usd
FROM (
  SELECT dt, charged_bytes, charges, unknown_cause
  FROM {{traffic}}
  WHERE {{with_month_before}}
    AND dt > date_format(({{from}}) - INTERVAL '30' DAY, '%Y-%m-%d')
)
{{each_charge}}
GROUP BY 1, 2
ORDER BY 1, 4 DESC, 2
