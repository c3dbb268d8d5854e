-- An own public address stands for its private one. Without the packet's addresses, an interface shows
-- another address for a pod than its peer does, so there the interface is what the two have in common.
coalesce(if(has_packet_addresses = 0, {{end}}.interface_id), {{end}}.private_address, {{end}}_ip) AS {{end}}_key,
{{end}}.private_address AS {{end}}_private_address,
{{end}}.address IS NULL
  AND NOT regexp_like({{end}}_ip, {{private_address}})
  AND NOT coalesce(any_match(own_ranges, r -> {{end}}_address BETWEEN element_at(r, 1) AND element_at(r, 2)), false) AS {{end}}_is_public,
element_at(range_names, {{end}}_range) AS {{end}}_range_name,
{{end}}_range <= {{named_addresses}} AS {{end}}_is_named_alone,
{{end}}.has_transit AS {{end}}_has_transit,
{{end}}.name AS {{end}}_listed_name,
{{end}}.owner_type AS {{end}}_listed_type,
{{end}}.account_id AS {{end}}_listed_account_id,
{{end}}.region AS {{end}}_listed_region,
{{end}}.vpc_id AS {{end}}_listed_vpc_id,
{{end}}.subnet_id AS {{end}}_listed_subnet_id,
{{end}}.az_id AS {{end}}_listed_az_id,
{{end}}.interface_id AS {{end}}_listed_interface_id,
{{end}}.instance_id AS {{end}}_listed_instance_id
