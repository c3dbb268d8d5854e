-- NAT gateways and interface endpoints of the last snapshot that are logged and sent nothing in the period,
-- with what they cost a month by the hour.
-- needs: inventory interface-id srcaddr bytes
WITH {{recent}},
{{present_addresses}},
interfaces AS (
  SELECT
    interface_id, max(coalesce(owner_id, interface_id)) AS id, max(owner_type) AS type, max(name) AS name,
    max(vpc_id) AS vpc_id, max(address) FILTER (WHERE is_primary) AS address
  FROM present
  WHERE owner_type IN ('nat_gateway', 'interface_endpoint')
  GROUP BY 1
),
senders AS (
  SELECT interface_id AS logged_id, srcaddr, flow_direction
  FROM recent
  WHERE interface_id IN (SELECT interface_id FROM interfaces)
  GROUP BY 1, 2, 3
)
SELECT
  id, type, max(name) AS name, max(vpc_id) AS vpc_id,
  count(DISTINCT interface_id) AS interfaces,
  round(730 * if(type = 'nat_gateway', {{nat_hourly_price}}, count(DISTINCT interface_id) * {{endpoint_hourly_price}}), 2) AS monthly_usd
FROM interfaces LEFT JOIN senders ON logged_id = interface_id
GROUP BY 1, 2
-- An interface without even a NODATA record is not logged. What a gateway only receives is the internet's noise.
HAVING bool_and(logged_id IS NOT NULL) AND NOT bool_or(coalesce(flow_direction = 'egress', srcaddr = address, false))
ORDER BY 6 DESC, 1
