{{recent_traffic}},
charged AS (
  -- A charge is put down to your own end, or if both are yours, to the one that opened the connection.
  SELECT
    charge, usd, charged_bytes, via_az_id,
    coalesce(via_name, via) AS via,
    if(is_src_payer, coalesce(src_name, src_ip), coalesce(dst_name, dst_ip)) AS name,
    if(is_src_payer, src_ip, dst_ip) AS ip,
    if(is_src_payer, src_account_id, dst_account_id) AS account_id,
    if(is_src_payer, src_namespace, dst_namespace) AS namespace,
    CASE
      WHEN is_src_payer THEN coalesce(dst_name, if(dst_is_internet, 'internet', dst_ip))
      ELSE coalesce(src_name, if(src_is_internet, 'internet', src_ip))
    END AS peer
  FROM (SELECT *, NOT src_is_internet AND (dst_is_internet OR coalesce(is_request, true)) AS is_src_payer FROM recent)
  CROSS JOIN UNNEST(charges) AS each_charge (charge, usd)
)
