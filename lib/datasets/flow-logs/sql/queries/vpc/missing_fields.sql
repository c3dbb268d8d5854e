-- How many records lack a field that other queries need, as those in AWS's default format do.
-- needs: srcaddr
WITH {{recent}},
counted AS (
  SELECT
    count(*) AS records,
    count_if(tcp_flags IS NULL AND protocol = 6) AS without_flags,
    count_if(flow_direction IS NULL) AS without_direction,
    count_if(pkt_srcaddr IS NULL) AS without_address,
    count_if(az_id IS NULL AND sublocation_id IS NULL) AS without_zone
  FROM recent
  WHERE srcaddr IS NOT NULL
)
SELECT field, records_without, records, needed_by
FROM counted CROSS JOIN UNNEST(
  ARRAY['tcp-flags', 'flow-direction', 'pkt-srcaddr', 'az-id'],
  ARRAY[without_flags, without_direction, without_address, without_zone],
  ARRAY[
    'open_to_internet',
    'open_to_internet cross_zone_traffic instance_traffic',
    'nat_gateway_usage gateway_endpoint_savings internet_egress',
    'cross_zone_traffic'
  ]
) AS fields (field, records_without, needed_by)
WHERE records_without > 0
ORDER BY 2 DESC, 1
