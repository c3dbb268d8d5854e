SELECT
  src_ip, dst_ip, dstport, service,
  count_if(NOT rejected) AS accepted_flows,
  count_if(rejected) AS rejected_flows,
  sum(bytes) AS bytes
FROM named
WHERE service IS NOT NULL
  -- Leaves out replies to a client whose own port happens to be one of these.
  AND CASE handshake
    WHEN 2 THEN true
    WHEN 18 THEN false
    ELSE dstport < 1024 OR coalesce(srcport, 1024) >= 1024
  END
GROUP BY 1, 2, 3, 4
-- What got in comes before any number of probes.
ORDER BY count_if(NOT rejected) DESC, count(*) DESC, 1, 2, 3
LIMIT 100
