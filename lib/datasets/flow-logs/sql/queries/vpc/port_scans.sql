-- Sources that probed 20 or more ports: rejected attempts, and connections that never got past the handshake.
-- needs: srcaddr dstaddr srcport dstport action
WITH {{recent}}
SELECT
  src_ip,
  count(DISTINCT dstport) AS ports,
  count(DISTINCT dst_ip) AS hosts,
  min(start_time) AS first_seen,
  max(end_time) AS last_seen
FROM recent
-- The first test is cheap, and rules out nearly all records.
WHERE (tcp_flags IN (2, 6) OR action = 'REJECT')
  AND (
    (tcp_flags IN (2, 6) AND packets <= 3)
    -- Late replies from a server are rejected too, each on another port, and are no scan.
    OR (action = 'REJECT' AND if(
      protocol = 6 AND tcp_flags IS NOT NULL,
      bitwise_and(tcp_flags, 18) = 2,
      NOT (srcport < 1024 OR srcport IN ({{service_ports}}) OR (srcport < 32768 AND dstport >= 32768)) OR dstport < 1024
    ))
  )
GROUP BY 1
HAVING count(DISTINCT dstport) >= 20
ORDER BY 2 DESC, 1
LIMIT 100
