interfaces AS (
  SELECT
    interface_id AS listed_interface_id,
    max_by(owner_type, last_seen) AS listed_type,
    max_by(name, last_seen) AS listed_name,
    max(vpc_id) AS listed_vpc_id,
    max(subnet_id) AS listed_subnet_id,
    max(az_id) AS listed_az_id,
    max(instance_id) AS listed_instance_id,
    max(address) FILTER (WHERE is_primary) AS listed_address
  FROM {{addresses}}
  GROUP BY 1
),
owners AS (
  -- An address that one VPC alone has may be seen from any other. Any other address is known in its own VPC only.
  SELECT
    address, private_address, name, owner_type, account_id, region, vpc_id, subnet_id, az_id, interface_id, instance_id,
    CAST(to_unixtime(valid_from) AS bigint) AS from_second,
    CAST(to_unixtime(valid_to) AS bigint) AS to_second,
    bool_or(owner_type = 'transit_gateway') OVER (PARTITION BY vpc_id) AS has_transit,
    if(is_in_one_vpc, '', vpc_id) AS first_vpc_id,
    if(is_in_one_vpc, '~', vpc_id) AS last_vpc_id
  FROM {{addresses}}
),
ranges AS (
  -- One row: the public ranges that are the user's own, and the ranges that the config names.
  SELECT
    EXISTS (SELECT 1 FROM {{inventory}} WHERE strpos(address, ':') > 0) AS lists_ipv6,
    array_agg(ARRAY[CAST(first_address AS ipaddress), CAST(last_address AS ipaddress)]) AS own_ranges,
    transform({{named_ranges}}, r -> ARRAY[CAST(element_at(r, 1) AS ipaddress), CAST(element_at(r, 2) AS ipaddress)]) AS named_ranges,
    {{names}} AS range_names
  FROM (
    SELECT first_address, last_address
    FROM {{inventory}}
    WHERE resource_type = 'vpc_range' AND NOT regexp_like(first_address, {{private_address}})
    UNION
    SELECT element_at(r, 1), element_at(r, 2) FROM UNNEST({{own_ranges}}) AS configured (r)
  )
),
parsed AS (
  SELECT
    *,
    coalesce(vpc_id, listed_vpc_id, '') AS observer_vpc_id,
    {{src_parsed}},
    {{dst_parsed}}
  FROM cleaned
  LEFT JOIN interfaces ON listed_interface_id = observer
  CROSS JOIN ranges
),
ranged AS (
  SELECT
    *,
    {{src_ranged}},
    {{dst_ranged}}
  FROM parsed
),
looked_up AS (
  SELECT
    {{hour}}, observer, flow_direction, srcaddr, dstaddr, src_ip, dst_ip, protocol, action, has_packet_addresses,
    p.interface_id, interface_type, resource_id, observer_vpc_id, observer_region, srcport, dstport, known_opener,
    in_hour, has_handshake, bytes, packets, bytes_around, flows, first_second, last_second,
    traffic_path, knows_services, pkt_src_aws_service, pkt_dst_aws_service, workload, eks_pod_namespace,
    next_hop_interface_id, next_hop_az_id, next_hop_interface_type, listed_type, listed_name, listed_address,
    p.instance_id, listed_instance_id,
    coalesce(nullif(p.account_id, 'unknown'), aws_account_id) AS observer_account_id,
    coalesce(p.subnet_id, listed_subnet_id) AS observer_subnet_id,
    coalesce(p.az_id, listed_az_id) AS observer_az_id,
    {{src_listed}},
    {{dst_listed}}
  FROM ranged AS p
  {{src_join}}
  {{dst_join}}
)
