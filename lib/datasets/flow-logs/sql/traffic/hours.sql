-- Each hour's own records, and as evidence those of its neighbours that may be about the same packets.
-- Every branch names its hour by partition keys alone, so that a filter on the view prunes all five.
-- Evidence has no packets and no start.
SELECT year, month, day, dt, hour, 1 AS in_hour, {{fields}}
FROM {{logged}}
UNION ALL
SELECT year, month, day, dt, {{next_hour}}, 0, {{evidence}}
FROM {{logged}}
WHERE {{hour_key}} <> {{last_hour}} AND {{bears_on_next}}
UNION ALL
SELECT year, month, day, dt, {{previous_hour}}, 0, {{evidence}}
FROM {{logged}}
WHERE {{hour_key}} <> {{first_hour}} AND {{bears_on_previous}}
UNION ALL
SELECT substr(other_day, 1, 4), substr(other_day, 6, 2), substr(other_day, 9, 2), other_day, '00', 0, {{evidence}}
FROM (
  SELECT *, date_format(date_add('day', 1, try_cast(dt AS date)), '%Y-%m-%d') AS other_day
  FROM {{logged}}
  WHERE {{hour_key}} = {{last_hour}} AND {{bears_on_next}}
)
UNION ALL
SELECT substr(other_day, 1, 4), substr(other_day, 6, 2), substr(other_day, 9, 2), other_day, '23', 0, {{evidence}}
FROM (
  SELECT *, date_format(date_add('day', -1, try_cast(dt AS date)), '%Y-%m-%d') AS other_day
  FROM {{logged}}
  WHERE {{hour_key}} = {{first_hour}} AND {{bears_on_previous}}
)
