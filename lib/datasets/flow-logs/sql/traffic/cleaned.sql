cleaned AS (
  SELECT
    *,
    coalesce(pkt_srcaddr, srcaddr) AS src_ip,
    coalesce(pkt_dstaddr, dstaddr) AS dst_ip,
    -- A regional NAT gateway has no interface or subnet.
    coalesce(interface_id, resource_id, if(subnet_id IS NULL, vpc_id), '') AS observer,
    coalesce(region, aws_region) AS observer_region,
    -- A pod's workload is its app label, or else its name without the random parts that its controller adds.
    coalesce(ecs_service_name, if(eks_pod_namespace IS NOT NULL, eks_pod_namespace || '/' || coalesce(
      regexp_replace(coalesce(eks_label_app_kubernetes_io_name, eks_label_app), '^[^=]*=', ''),
      regexp_replace(eks_pod_name, '(-[b-df-hj-np-tv-z0-9]{8,10})?-([b-df-hj-np-tv-z2-9]{5}|[0-9]+)$', ''),
      ''
    ))) AS workload,
    if(pkt_srcaddr IS NULL, 0, 1) AS has_packet_addresses,
    -- A service of NULL means "none" only where that field is logged, which takes version 5.
    {{logs_services}} AND (coalesce(version, 0) >= 5 OR flow_direction IS NOT NULL) AS knows_services
  FROM (
    SELECT
      {{hour}}, aws_account_id, aws_region, version, protocol, traffic_path, srcport, dstport, known_opener,
      in_hour, has_handshake, bytes, packets, bytes_around, flows, first_second,
      coalesce(last_second_in_hour, last_second_around) AS last_second,
      {{without_dashes}}
    FROM connections
  )
  -- `in_hour` is never NULL. Naming it keeps this test here, where there are far fewer rows than in the files.
  WHERE coalesce(pkt_srcaddr, srcaddr) IS NOT NULL OR in_hour IS NULL
)
