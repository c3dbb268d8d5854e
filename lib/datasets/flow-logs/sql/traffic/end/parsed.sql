if(own_ranges IS NOT NULL OR cardinality(named_ranges) > 0, try_cast({{end}}_ip AS ipaddress)) AS {{end}}_address,
-- The inventory has IPv6 in its short form, and the logs in the long one.
if(lists_ipv6 AND strpos({{end}}_ip, ':') > 0, CAST(try_cast({{end}}_ip AS ipaddress) AS varchar), {{end}}_ip) AS {{end}}_text
