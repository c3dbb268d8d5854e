-- A record with both a handshake and an end is a whole connection. Only the others need telling apart, which is slow.
count_if(in_hour = 1 AND by_handshake IS NOT NULL AND is_closed)
  + count(DISTINCT CAST(coalesce(srcport, 0) AS bigint) * 65536 + coalesce(dstport, 0))
    FILTER (WHERE in_hour = 1 AND (by_handshake IS NULL OR NOT is_closed)) AS flows,
min("start") AS first_second,
max(if(in_hour = 1, "end")) AS last_second_in_hour,
max(version) AS version,
