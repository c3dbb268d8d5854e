WITH {{records}},
{{connections}},
{{cleaned}},
{{lookups}},
{{observers}},
{{choice}},
{{paths}},
{{charges}}
SELECT
  src_true_ip AS src_ip,
  dst_true_ip AS dst_ip,
  {{described}},
  if(service_port IS NOT NULL, is_request = 1) AS is_request,
  has_handshake,
  src_is_outside AS src_is_internet,
  is_to_internet AS dst_is_internet,
  if(is_repeat = 1, 0, leg_bytes) AS bytes,
  if(is_repeat = 1, 0, leg_packets) AS packets,
  if(is_repeat = 1, 0, leg_flows) AS flows,
  charged_bytes,
  map(
    filter(ARRAY[{{charges_with_rates}}], charge -> charge IS NOT NULL),
    transform(filter(ARRAY[{{rates}}], rate -> rate IS NOT NULL), rate -> rate * charged_bytes / 1073741824e0)
  ) AS charges,
  ({{total_rate}}) * charged_bytes / 1073741824e0 AS estimated_usd,
  CAST(NULL AS varchar) AS domain,
  CAST(NULL AS varchar) AS domain_source,
  CAST(from_unixtime(first_second) AS timestamp) AS first_seen,
  CAST(from_unixtime(last_second) AS timestamp) AS last_seen,
  {{hour}}
FROM summed
