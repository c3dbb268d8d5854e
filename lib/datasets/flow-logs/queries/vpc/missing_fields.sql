-- How many records lack a field that other queries need, as those in AWS's default format do.
-- needs: srcaddr
WITH {{recent}},
counts AS (
  SELECT
    count(*) AS records,
    count_if(tcp_flags IS NULL AND protocol = 6) AS no_flags,
    count_if(flow_direction IS NULL) AS no_direction,
    count_if(pkt_srcaddr IS NULL) AS no_address,
    count_if(az_id IS NULL AND sublocation_id IS NULL) AS no_zone
  FROM recent
  WHERE srcaddr IS NOT NULL
)
SELECT field, records_without, records, needed_by
FROM (
  SELECT field, needed_by, records, CASE field
    WHEN 'tcp-flags' THEN no_flags
    WHEN 'flow-direction' THEN no_direction
    WHEN 'pkt-srcaddr' THEN no_address
    ELSE no_zone
  END AS records_without
  FROM counts CROSS JOIN (
    VALUES
      ('tcp-flags', 'open_to_internet'),
      ('flow-direction', 'open_to_internet cross_zone_traffic instance_traffic'),
      ('pkt-srcaddr', 'nat_gateway_usage gateway_endpoint_savings internet_egress'),
      ('az-id', 'cross_zone_traffic')
  ) AS fields (field, needed_by)
)
WHERE records_without > 0
ORDER BY 2 DESC, 1
