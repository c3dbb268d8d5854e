-- The hours that have records, NODATA included, and the time that those span. Monthly figures are scaled from it.
-- needs: bytes
WITH {{recent}}
SELECT
  dt,
  hour,
  count(*) AS records,
  CAST(from_unixtime(min("start")) AS timestamp) AS first_seen,
  CAST(from_unixtime(max("end")) AS timestamp) AS last_seen
FROM recent
GROUP BY 1, 2
ORDER BY 1, 2
