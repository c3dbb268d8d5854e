-- The estimated network charges of each pair of names, in both directions, with the forwarder between them.
-- needs: srcaddr dstaddr bytes
WITH {{charged}}
SELECT name, peer, charge, via, via_az_id, sum(charged_bytes) AS bytes, round(sum(usd), 2) AS estimated_usd,
  -- One of the addresses behind the name. Tables that name a host differently still agree on its address.
  min(ip) AS example_ip
FROM charged
GROUP BY 1, 2, 3, 4, 5
ORDER BY 7 DESC, 6 DESC, 1, 2, 3, 4, 5
LIMIT 100
