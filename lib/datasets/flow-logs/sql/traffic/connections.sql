openers AS (
  -- 1 if the source opened the connection, and 0 if the destination did. SYN is 2, and SYN-ACK is 18.
  SELECT
    *,
    CASE WHEN handshake = 2 THEN 1 WHEN handshake = 18 THEN 0 END AS by_handshake,
    CASE
      WHEN protocol NOT IN (6, 17, 132) THEN 1
      -- NFS clients send from a port below 1024.
      WHEN srcport = 2049 OR dstport = 2049 THEN NULL
      WHEN dstport < 1024 AND srcport >= 1024 THEN 1
      WHEN srcport < 1024 AND dstport >= 1024 THEN 0
      WHEN handshake IS NULL AND dstport IN ({{service_ports}}) AND srcport >= 32768 THEN 1
      WHEN handshake IS NULL AND srcport IN ({{service_ports}}) AND dstport >= 32768 THEN 0
    END AS by_ports
  FROM records
),
settled AS (
  -- Where one record settles the opener, the client's port is of no more use, and leaving it out merges most records.
  -- A connection that stays open keeps both ports, so that its later records join the one with its handshake.
  SELECT
    *,
    CASE WHEN {{merges_clients}} AND opener = 1 THEN NULL ELSE srcport END AS kept_srcport,
    CASE WHEN {{merges_clients}} AND opener = 0 THEN NULL ELSE dstport END AS kept_dstport
  FROM (
    SELECT
      *,
      CASE
        WHEN by_handshake IS NULL THEN by_ports
        WHEN is_closed OR by_handshake = by_ports THEN by_handshake
      END AS opener
    FROM openers
  ) AS judged
),
connections AS (
  SELECT
    {{hour_and_protocol}},
    {{details}},
    kept_srcport AS srcport,
    kept_dstport AS dstport,
    coalesce(opener, max(by_handshake)) AS known_opener,
    max(in_hour) AS in_hour,
    max(CASE WHEN by_handshake IS NULL THEN 0 ELSE in_hour END) AS has_handshake,
    sum(in_hour * bytes) AS bytes,
    sum(packets) AS packets,
    sum(bytes) AS bytes_around,
    {{measures}}
    max("end") AS last_second_around
  FROM settled
  GROUP BY
    {{hour_and_protocol}},
    {{details}},
    kept_srcport, kept_dstport, opener
)
