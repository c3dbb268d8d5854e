-- The estimated network bill by charge, over all traffic. The row "unknown" has the bytes whose charges cannot
-- all be told, and the settings that would tell them.
-- needs: srcaddr dstaddr bytes
WITH {{recent_traffic}}
SELECT
  charge,
  sum(charged_bytes) AS bytes,
  round(sum(usd), 4) AS estimated_usd,
  array_join(array_sort(array_agg(DISTINCT unknown_cause) FILTER (WHERE charge = 'unknown')), ' ') AS unknown_cause
FROM recent
{{each_charge}}
GROUP BY 1
ORDER BY 3 DESC, 1
