-- S3 and DynamoDB traffic that goes through a NAT gateway, and the estimated charges on its way that a free gateway endpoint
-- would remove. An endpoint serves its own region only.
-- needs: interface-id instance-id srcaddr dstaddr pkt-srcaddr pkt-dstaddr bytes pkt-src-aws-service pkt-dst-aws-service
WITH {{recent_traffic}},
sources AS (
  SELECT
    if(dst_is_internet, src_ip, dst_ip) AS source_ip,
    aws_service AS service,
    sum(charged_bytes) AS bytes,
    round(sum(estimated_usd), 2) AS estimated_usd,
    if(dst_is_internet, src_name, dst_name) AS name,
    max(via_az_id) AS nat_az_id,
    sum(sum(charged_bytes)) OVER (PARTITION BY aws_service) AS bytes_of_all_sources,
    round(sum(sum(estimated_usd)) OVER (PARTITION BY aws_service), 4) AS usd_of_all_sources
  FROM recent
  WHERE element_at(charges, 'nat_processing') IS NOT NULL AND aws_service IN ('S3', 'DYNAMODB')
  GROUP BY 1, 2, 5
)
SELECT source_ip, service, bytes, estimated_usd, name, nat_az_id, bytes_of_all_sources, usd_of_all_sources
FROM (SELECT *, row_number() OVER (PARTITION BY service ORDER BY bytes DESC, source_ip, name) AS position FROM sources)
-- The largest source of each service stands first, so that the limit cuts off neither service's total.
ORDER BY position > 1, bytes DESC, source_ip, service, name
LIMIT 50
