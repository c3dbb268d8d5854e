nullif(array_position(transform(named_ranges, r -> coalesce({{end}}_address BETWEEN element_at(r, 1) AND element_at(r, 2), false)), true), 0) AS {{end}}_range
