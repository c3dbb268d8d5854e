forwarded AS (
  -- A forwarder that is not logged may still show as its neighbour's next hop, or by NAT64's prefix.
  SELECT
    *,
    coalesce(nullif(split_part(first_forwarder, '|', 2), ''), hop_type) AS via,
    CASE
      WHEN first_forwarder IS NOT NULL THEN split_part(first_forwarder, '|', 3)
      WHEN hop_type IS NOT NULL THEN if(next_hop_interface_type IS NULL, 'inference', 'log')
    END AS via_source,
    coalesce(split_part(first_forwarder, '|', 4), if(hop_type IS NOT NULL, next_hop_interface_id)) AS via_id,
    coalesce(nullif(split_part(first_forwarder, '|', 5), ''), if(hop_type IS NOT NULL, next_hop_az_id)) AS via_az_id,
    nullif(split_part(first_forwarder, '|', 6), '') AS via_subnet_id,
    nullif(element_at(split(first_forwarder, '|', 7), 7), '') AS via_name,
    coalesce(logged_nat_direction, if(hop_type = 'nat_gateway', if(direction = 'egress', 'out', 'in'))) AS nat_direction,
    has_transit_gateway = 1 OR hop_type IS NOT DISTINCT FROM 'transit_gateway' AS is_transit,
    hop_type IS NULL AND next_hop_az_id IS NOT NULL AND forwarder_rank IS NULL AS is_next_hop_peer
  FROM (
    SELECT
      *,
      CASE
        WHEN forwarder_rank IS NOT NULL OR is_repeat = 1 THEN NULL
        WHEN next_hop_interface_type IN ('nat_gateway', 'regional_nat_gateway') THEN 'nat_gateway'
        WHEN dst_ip LIKE '64:ff9b:%' OR src_ip LIKE '64:ff9b:%' THEN 'nat_gateway'
        WHEN next_hop_interface_type = 'transit_gateway' THEN 'transit_gateway'
        WHEN next_hop_interface_type = 'network_load_balancer' AND dst_is_public THEN 'network_load_balancer'
        WHEN next_hop_az_id IS NOT NULL AND if(direction = 'egress', dst_is_public AND dst_observer IS NULL, src_is_public AND src_observer IS NULL)
          THEN 'unknown_forwarder'
      END AS hop_type
    FROM chosen
  )
),
ends AS (
  SELECT
    *,
    {{src_known}},
    {{dst_known}}
  FROM forwarded
),
round_trips AS (
  -- Only a sender logs a path. Where it is not logged, the packets that went the other way tell which way these came.
  SELECT
    *,
    if(exit_path IS NULL, max(exit_path) OVER (
      PARTITION BY {{hour}}, least(src_key, dst_key), greatest(src_key, dst_key), protocol, service_port, twin
    )) AS return_path
  FROM ends
),
paths AS (
  SELECT
    *,
    {{protocol_name}} AS protocol_name,
    CASE WHEN dst_is_outside THEN pkt_dst_aws_service WHEN src_is_outside THEN pkt_src_aws_service END AS aws_service,
    -- traffic-path: 2 is an internet gateway or a gateway endpoint, 3 a virtual private gateway, 5 peering to another
    -- region, 6 a local gateway, 7 a gateway endpoint, and 8 an internet gateway.
    CASE
      WHEN coalesce(exit_path, return_path) = 5 THEN 'cross_region'
      WHEN coalesce(exit_path, return_path) IN (3, 6) THEN 'on_premises'
      WHEN coalesce(exit_path, return_path) = 7 THEN 'gateway_endpoint'
      WHEN coalesce(exit_path, return_path) = 2 AND coalesce(pkt_dst_aws_service, pkt_src_aws_service) IN ('S3', 'DYNAMODB') THEN 'gateway_endpoint'
      WHEN dst_is_outside AND pkt_dst_aws_service IS NOT NULL AND (nat_direction = 'out' OR exit_path IN (2, 8)) THEN 'aws_service'
      WHEN dst_is_outside AND knows_services AND (nat_direction = 'out' OR exit_path IN (2, 8) OR via = 'network_load_balancer') THEN 'internet'
      WHEN dst_is_outside THEN 'unknown'
      WHEN src_is_outside THEN if(pkt_src_aws_service IS NULL, 'internet', 'aws_service')
      WHEN src_region <> dst_region THEN 'cross_region'
      -- A range of your own, such as an office's, that no interface is known to have.
      WHEN exit_path IN (2, 8) AND dst_interface_id IS NULL AND pkt_dst_aws_service IS NULL THEN 'internet'
      WHEN return_path IN (2, 8) AND src_interface_id IS NULL AND pkt_src_aws_service IS NULL THEN 'internet'
      WHEN uses_public_address = 1 OR exit_path IN (2, 8) THEN 'public_address'
      WHEN 'interface_endpoint' IN (src_type, dst_type) THEN 'interface_endpoint'
      WHEN src_az_id = dst_az_id THEN 'same_zone'
      WHEN src_az_id <> dst_az_id THEN 'cross_zone'
      WHEN is_transit THEN 'other_network'
      ELSE 'unknown'
    END AS path,
    -- Zones count as far as a NAT gateway. What lies beyond it is charged on its far side.
    if(nat_direction = 'in', via_az_id, src_az_id) AS from_az_id,
    if(nat_direction = 'out', via_az_id, dst_az_id) AS to_az_id,
    if(nat_direction = 'in', 'nat_gateway', src_type) AS from_type,
    if(nat_direction = 'out', 'nat_gateway', dst_type) AS to_type
  FROM round_trips
)
