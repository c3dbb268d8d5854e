AGGREGATE count() RETURNS integer AS count(*) $over;
AGGREGATE count(x any) RETURNS integer AS count($distinct $x) $over;
-- For DISTINCT, DuckDB copies all of a group's keys for each value. A list is faster, but cannot go to disk.
INTERNAL count_distinct_in_memory(x any) RETURNS integer AS CAST(coalesce(list_unique(list($x) $over), 0) AS BIGINT);
-- DuckDB's count_if gives NULL for no rows.
AGGREGATE count_if(x boolean) RETURNS integer AS count(CASE WHEN $x THEN 1 END) $over;
AGGREGATE min(x any) RETURNS $x AS min($distinct $x) $over;
AGGREGATE max(x any) RETURNS $x AS max($distinct $x) $over;
AGGREGATE min(x any, n integer) RETURNS array AS min($x, $n) $over;
AGGREGATE max(x any, n integer) RETURNS array AS max($x, $n) $over;
AGGREGATE min_by(x any, key any) RETURNS $x AS arg_min_null($x, $key) $over;
AGGREGATE max_by(x any, key any) RETURNS $x AS arg_max_null($x, $key) $over;
AGGREGATE arbitrary, any_value(x any) RETURNS $x AS any_value($x) $over;
AGGREGATE bool_and, every(x boolean) RETURNS boolean AS bool_and($x) $over;
AGGREGATE bool_or(x boolean) RETURNS boolean AS bool_or($x) $over;
AGGREGATE bitwise_and_agg(x integer) RETURNS integer AS CAST(bit_and($x) $over AS BIGINT);
AGGREGATE bitwise_or_agg(x integer) RETURNS integer AS CAST(bit_or($x) $over AS BIGINT);

-- Reals add up to a real in Athena. The min is there only for its type, and is never computed.
AGGREGATE sum(x integer|decimal|double) RETURNS $x AS sum($distinct $x) $over;
AGGREGATE sum(x number) RETURNS $x AS
  cast_to_type(sum($distinct $x) $over, struct_extract({real: NULL::FLOAT, other: sum($distinct $x) $over},
    CASE WHEN typeof(min($x) $over) = 'FLOAT' THEN 'real' ELSE 'other' END));
AGGREGATE avg(x integer|double) RETURNS double AS avg($distinct $x) $over;
AGGREGATE avg(x integer|real|double) RETURNS real|double AS
  cast_to_type(avg($distinct $x) $over, struct_extract({real: NULL::FLOAT, other: avg($distinct $x) $over},
    CASE WHEN typeof(min($x) $over) = 'FLOAT' THEN 'real' ELSE 'other' END));

AGGREGATE stddev, stddev_samp(x number) RETURNS double AS stddev_samp($distinct $x) $over;
AGGREGATE stddev_pop(x number) RETURNS double AS stddev_pop($distinct $x) $over;
AGGREGATE variance, var_samp(x number) RETURNS double AS var_samp($distinct $x) $over;
AGGREGATE var_pop(x number) RETURNS double AS var_pop($distinct $x) $over;
AGGREGATE corr(y integer|double, x integer|double) RETURNS double AS nullif(corr($y, $x) $over, 'NaN'::DOUBLE);
AGGREGATE covar_samp(y integer|double, x integer|double) RETURNS double AS covar_samp($y, $x) $over;
AGGREGATE covar_pop(y integer|double, x integer|double) RETURNS double AS covar_pop($y, $x) $over;

AGGREGATE array_agg(x any) RETURNS array AS list($distinct $x $order) $over;
AGGREGATE listagg(x varchar, separator varchar) RETURNS varchar AS string_agg($distinct $x, $separator $order) $over;
AGGREGATE histogram(x any) RETURNS map AS
  map_from_entries(list_transform(map_entries(histogram($x) $over), lambda _e: (_e.key, CAST(_e.value AS BIGINT))));
AGGREGATE map_agg(key any, x any) RETURNS map AS
  list_transform([list_filter(list({key: $key, value: $x} $order) $over, lambda _e: _e.key IS NOT NULL)], lambda _l:
    CASE WHEN len(_l) > 0 THEN map_from_entries(list_select(_l, list_transform(
      first_occurrences(list_transform(_l, lambda _e: _e.key)),
      lambda _k: list_position(list_transform(_l, lambda _e: _e.key), _k)))) END)[1];

-- Exact. A percentile is counted from the top, so that between two values it is the upper, as in Athena.
AGGREGATE approx_distinct(x any) RETURNS integer AS count(DISTINCT $x) $over;
AGGREGATE approx_distinct(x any, error number) RETURNS integer AS count(DISTINCT $x) $over;
AGGREGATE approx_percentile(x integer|real|double, p array) RETURNS array AS
  list_transform(quantile_disc(- $x, list_transform($p, lambda _p: round(1 - _p, 12))) $over, lambda _e: 0::BIGINT - _e);
AGGREGATE approx_percentile(x integer|real|double, p number) RETURNS $x AS
  0::BIGINT - quantile_disc(- $x, round(1 - $p, 12)) $over;

WINDOW row_number() RETURNS integer AS row_number() $over;
WINDOW rank() RETURNS integer AS rank() $over;
WINDOW dense_rank() RETURNS integer AS dense_rank() $over;
WINDOW percent_rank() RETURNS double AS percent_rank() $over;
WINDOW cume_dist() RETURNS double AS cume_dist() $over;
WINDOW ntile(n integer) RETURNS integer AS ntile($n) $over;
WINDOW first_value(x any) RETURNS $x AS first_value($x $nulls) $over;
WINDOW last_value(x any) RETURNS $x AS last_value($x $nulls) $over;
WINDOW nth_value(x any, n integer) RETURNS $x AS nth_value($x, at_least($n, 1) $nulls) $over;
WINDOW lag(x any) RETURNS $x AS lag($x $nulls) $over;
WINDOW lead(x any) RETURNS $x AS lead($x $nulls) $over;
WINDOW lag(x any, n integer) RETURNS $x AS lag($x, at_least($n, 0) $nulls) $over;
WINDOW lead(x any, n integer) RETURNS $x AS lead($x, at_least($n, 0) $nulls) $over;
-- The CASE widens the value to fit the default. DuckDB would narrow the default.
WINDOW lag(x any, n integer, otherwise any) RETURNS any AS
  lag(CASE WHEN true THEN $x ELSE $otherwise END, at_least($n, 0), $otherwise $nulls) $over;
WINDOW lead(x any, n integer, otherwise any) RETURNS any AS
  lead(CASE WHEN true THEN $x ELSE $otherwise END, at_least($n, 0), $otherwise $nulls) $over;
