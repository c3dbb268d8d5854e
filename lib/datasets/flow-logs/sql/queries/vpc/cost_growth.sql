-- The pairs whose charges, and then whose bytes, grew most against the same hours a week before.
-- If those hours have no traffic at all, it compares nothing, and the columns for that are NULL. It needs rollups.
-- needs: rollups srcaddr dstaddr bytes
WITH weeks AS (
  SELECT true AS is_now, src_ip, dst_ip, src_name, dst_name, src_is_internet, dst_is_internet, bytes, estimated_usd
  FROM {{traffic}}
  WHERE {{traffic_period}}
  UNION ALL
  SELECT false, src_ip, dst_ip, src_name, dst_name, src_is_internet, dst_is_internet, bytes, estimated_usd
  FROM {{traffic}}
  WHERE {{week_before}}
),
pairs AS (
  SELECT
    coalesce(src_name, if(src_is_internet, 'internet', src_ip)) AS source,
    coalesce(dst_name, if(dst_is_internet, 'internet', dst_ip)) AS destination,
    sum(if(is_now, bytes, 0)) AS bytes,
    bool_or(NOT is_now) AS was_there,
    sum(if(is_now, 0, bytes)) AS bytes_week_before,
    round(sum(if(is_now, estimated_usd, 0e0)), 2) AS estimated_usd,
    round(sum(if(is_now, estimated_usd, -estimated_usd)), 2) AS growth_usd
  FROM weeks
  GROUP BY 1, 2
)
SELECT
  source,
  destination,
  bytes,
  if(has_history, bytes_week_before) AS bytes_week_before,
  estimated_usd,
  if(has_history, growth_usd) AS growth_usd
FROM (SELECT *, bool_or(was_there) OVER () AS has_history FROM pairs)
WHERE growth_usd > 0 OR bytes > bytes_week_before
ORDER BY coalesce(growth_usd, estimated_usd) DESC, bytes - coalesce(bytes_week_before, 0) DESC, 1, 2
LIMIT 50
