SET autoinstall_known_extensions = false;
SET autoload_known_extensions = false;
SET TimeZone = 'UTC';

-- A macro is copied into the query wherever it is used, and so is its argument wherever the body mentions it.
-- Those below that need an argument often pass it through a lambda, so that nesting cannot multiply it.

-- An error that Athena raises too, so TRY may catch it. error() would not do: it is volatile, which stops
-- constant folding and file pruning, and TRY refuses it. Indexing [NULL] gives a result that fits any type.
CREATE OR REPLACE TEMP MACRO fail(message) AS
  list_extract([NULL], CAST('«' || message || '»' AS BIGINT));

-- Athena has an answer here, so TRY must not make it NULL. json_deserialize_sql raises a parser's error, which TRY
-- lets by. It has to be quick, since DuckDB raises and discards it whenever it plans a call with constant text.
CREATE OR REPLACE TEMP MACRO unsupported(what) AS
  list_extract([NULL], length(json_deserialize_sql(
    '{"error": true, "error_type": "", "error_message": ' || to_json('«' || what || ' is not supported locally.»') || '}')));

CREATE OR REPLACE TEMP MACRO cannot_cast(text, source, target) AS
  CASE WHEN source <> 'JSON' OR text <> 'null' THEN fail('Cannot cast ''' || text || ''' to ' || target || '.') END;

CREATE OR REPLACE TEMP MACRO utc_now() AS make_timestamp_ms(epoch_ms(now()));

CREATE OR REPLACE TEMP MACRO is_within_day(unit) AS unit IN ('millisecond', 'second', 'minute', 'hour');

-- Whether this is reached is settled before any row is read, so a filter with it needs no pruning hint.
CREATE OR REPLACE TEMP MACRO no_such_unit(unit) AS fail('A date has no ' || unit || '.');

CREATE OR REPLACE TEMP MACRO from_epoch_seconds(seconds) AS
  CAST(make_timestamp_ms(CASE
    WHEN typeof(seconds) = 'BIGINT' THEN CAST(seconds AS BIGINT) * 1000
    ELSE CAST(floor(CAST(seconds AS DOUBLE) * 1000 + 0.5) AS BIGINT)
  END) AS TIMESTAMP_MS);

-- strptime skips stray spaces, reads words such as "infinity", and starts from 1900 where Athena does from 1970.
CREATE OR REPLACE TEMP MACRO parse_time(text, format) AS
  list_transform([text], lambda _t: CASE
    WHEN NOT contains(format, '%Y') THEN unsupported('Parsing a time with no year')
    WHEN length(_t) - length(replace(_t, ' ', '')) <> length(format) - length(replace(format, ' ', ''))
      OR NOT regexp_matches(_t, '\d') THEN fail('''' || _t || ''' does not match the date format.')
    ELSE coalesce(
      date_trunc('millisecond', try_strptime(_t, format)), fail('''' || _t || ''' does not match the date format.'))
  END)[1];

-- Never true. In Athena, $ also matches before a line break that ends the text.
CREATE OR REPLACE TEMP MACRO ends_early(text, pattern) AS
  CASE WHEN contains(pattern, '$') AND ends_with(text, chr(10))
    THEN unsupported('Matching $ against text that ends in a line break') ELSE false END;

-- What Athena trims. DuckDB leaves tabs and line breaks, and takes no-break spaces.
CREATE OR REPLACE TEMP MACRO white_space() AS
  list_aggregate(list_transform(
    range(9, 14) || range(28, 33) || range(8192, 8199) || [5760, 8200, 8201, 8202, 8232, 8233, 8287, 12288],
    lambda _c: chr(CAST(_c AS INTEGER))), 'string_agg', '');

CREATE OR REPLACE TEMP MACRO joined(items, separator) AS
  list_transform([{l: CAST(items AS VARCHAR[]), s: separator}], lambda _j:
    CASE WHEN _j.l IS NOT NULL AND _j.s IS NOT NULL THEN
      substr(coalesce(list_aggregate(list_transform(_j.l, lambda _i: _j.s || _i), 'string_agg', ''), ''), length(_j.s) + 1)
    END)[1];

-- DuckDB's text for a double, as Athena's: 123.45 is 1.2345E2.
CREATE OR REPLACE TEMP MACRO scientific(text) AS
  list_transform(
    list_transform([text], lambda _t: {t: _t, digits: regexp_replace(_t, 'e.*|[-.]', '', 'g')}),
    lambda _n: CASE
      WHEN _n.t LIKE '%nan' THEN 'NaN'
      WHEN _n.t LIKE '%inf' THEN replace(_n.t, 'inf', 'Infinity')
      ELSE regexp_extract(_n.t, '^-?') || CASE WHEN trim(_n.digits, '0') = '' THEN '0E0' ELSE
        left(trim(_n.digits, '0'), 1) || '.' || coalesce(nullif(substr(trim(_n.digits, '0'), 2), ''), '0') || 'E' || (
          coalesce(TRY_CAST(split_part(_n.t, 'e', 2) AS INTEGER), 0) + length(regexp_extract(_n.t, '[0-9]+')) - 1
          - length(regexp_extract(_n.digits, '^0*')))
      END
    END)[1];

-- Text as CAST reads it, rounded to the millisecond, or NULL.
CREATE OR REPLACE TEMP MACRO text_to_timestamp(text) AS
  list_transform([text], lambda _t: CASE
    WHEN regexp_full_match(_t, '\d{4}-\d\d?-\d\d?( ([01]?\d|2[0-3]):\d\d?(:\d\d?(\.\d+)?)?)?( UTC)?')
      THEN make_timestamp_ms(CAST(floor((epoch_us(TRY_CAST(
        regexp_replace(replace(_t, ' UTC', ''), '( \d+:\d+)$', '\1:00') AS TIMESTAMP)) + 500) / 1000) AS BIGINT))
    WHEN regexp_full_match(_t, '\s*[-+]?\d{4,}-\d\d?-\d\d?( \d\d?:[\d:.]+)?\s*([-+][\d:]+|[A-Za-z][A-Za-z/_]*)?\s*')
      AND NOT regexp_matches(_t, ' 2[4-9]:')
      THEN unsupported('The timestamp ''' || _t || '''')
  END)[1];

-- An address as 128 bits, IPv4 being ::ffff:a.b.c.d, or NULL.
CREATE OR REPLACE TEMP MACRO ipv4_bits(text) AS
  list_transform([string_split(text, '.')], lambda _p:
    CAST(TRY_CAST(_p[1] AS UTINYINT) AS BIGINT) * 16777216 + CAST(TRY_CAST(_p[2] AS UTINYINT) AS BIGINT) * 65536
    + CAST(TRY_CAST(_p[3] AS UTINYINT) AS BIGINT) * 256 + TRY_CAST(_p[4] AS UTINYINT))[1];

CREATE OR REPLACE TEMP MACRO ipv6_bits(text) AS
  list_transform(
    list_transform([text], lambda _h: list_transform(string_split(_h, '::'), lambda _s:
      CASE WHEN _s = '' THEN [] ELSE string_split(_s, ':') END)),
    lambda _g: CASE
      WHEN ((len(_g) = 1 AND len(_g[1]) = 8) OR (len(_g) = 2 AND len(flatten(_g)) < 8))
        AND len(list_filter(flatten(_g), lambda _x: NOT regexp_full_match(_x, '[0-9a-fA-F]{1,4}'))) = 0
      THEN list_reduce(
        list_transform(
          list_concat(list_resize(_g[1], 8 - coalesce(len(_g[2]), 0), '0'), _g[2]),
          lambda _x: CAST(CAST('0x' || _x AS INTEGER) AS UHUGEINT)),
        lambda _a, _b: _a * 65536::UHUGEINT + _b)
    END)[1];

CREATE OR REPLACE TEMP MACRO text_to_ip(text) AS
  list_transform([text], lambda _t: CASE
    WHEN regexp_full_match(_t, '((0|[1-9]\d{0,2})\.){3}(0|[1-9]\d{0,2})')
      THEN CAST(281470681743360 + ipv4_bits(_t) AS UHUGEINT)
    WHEN contains(_t, '%') THEN unsupported('An IP address with a scope')
    WHEN regexp_full_match(_t, '.*:((0|[1-9]\d{0,2})\.){3}(0|[1-9]\d{0,2})')
      THEN ipv6_bits(regexp_replace(_t, '[^:]*$', '0:0')) + CAST(ipv4_bits(regexp_extract(_t, '[^:]*$')) AS UHUGEINT)
    WHEN contains(_t, ':') THEN ipv6_bits(_t)
  END)[1];

CREATE OR REPLACE TEMP MACRO is_ipv4(bits) AS (bits >> 32::UHUGEINT) = 65535::UHUGEINT;

-- A regular expression that is no constant would be compiled for each row.
CREATE OR REPLACE TEMP MACRO replace_first(text, old, new) AS
  list_transform([old], lambda _o:
    coalesce(left(text, strpos(text, _o) - 1) || new || substr(text, strpos(text, _o) + length(_o)), text))[1];

CREATE OR REPLACE TEMP MACRO without_outer_colons(text) AS
  list_transform([text], lambda _c:
    _c[CASE WHEN starts_with(_c, '::') THEN 1 ELSE 2 END:CASE WHEN ends_with(_c, '::') THEN -1 ELSE -2 END])[1];

-- The longest run of two or more zero groups, the first if there is a tie, becomes "::".
CREATE OR REPLACE TEMP MACRO ip_to_text(bits) AS
  list_transform([bits], lambda _b: CASE
    WHEN is_ipv4(_b) THEN list_aggregate(
      list_transform([24, 16, 8, 0], lambda _s: (_b >> _s::UHUGEINT) & 255::UHUGEINT), 'string_agg', '.')
    ELSE list_transform(
      [':' || list_aggregate(list_transform(range(112, -1, -16), lambda _s:
        lower(hex(CAST((_b >> _s::UHUGEINT) & 65535::UHUGEINT AS INTEGER)))), 'string_agg', ':') || ':'],
      lambda _t: without_outer_colons(replace_first(_t, list_max(regexp_extract_all(_t, ':0(?::0)+:')), '::')))[1]
  END)[1];

CREATE OR REPLACE TEMP MACRO json_in_key_order(document) AS
  list_transform([document], lambda _d: CASE
    WHEN json_type(_d) = 'OBJECT'
      THEN to_json(map_from_entries(list_sort(map_entries(CAST(_d AS MAP(VARCHAR, JSON))))))
    ELSE _d
  END)[1];

-- DuckDB also reads NaN, Infinity and trailing commas, which are not JSON.
CREATE OR REPLACE TEMP MACRO is_json(text) AS
  list_transform([text], lambda _t: json_valid(_t)
    AND NOT regexp_matches(regexp_replace(_t, '"(?:[^"\\]|\\.)*"', '""', 'g'), '(?i),\s*[\]}]|nan|inf'))[1];

-- Athena reads a document only as far as the path, so it may find a value in a broken one.
CREATE OR REPLACE TEMP MACRO json_or_null(text, path) AS
  list_transform([CAST(text AS VARCHAR)], lambda _t: CASE
    WHEN json_valid(_t) THEN _t
    WHEN regexp_matches(_t, '^\s*[\[{]') AND (contains(_t, '"' || regexp_extract(path, '[^/]*$') || '"')
      OR regexp_matches(path, '/\d+$')) THEN unsupported('Reading from malformed JSON')
  END)[1];

-- Quoting the numbers first keeps them as written: 1.50, not 1.5.
CREATE OR REPLACE TEMP MACRO json_scalar(document, path) AS
  list_transform([document], lambda _d: CASE json_type(_d, path)
    WHEN 'OBJECT' THEN NULL
    WHEN 'ARRAY' THEN NULL
    WHEN 'DOUBLE' THEN json_extract_string(
      regexp_replace(_d, '"((?:[^"\\]|\\.)*)"|(-?\d[-+.\deE]*)', '"\1\2"', 'g'), path)
    ELSE json_extract_string(_d, path)
  END)[1];

CREATE OR REPLACE TEMP MACRO json_to_text(document) AS
  list_transform([CAST(document AS VARCHAR)], lambda _v: CASE json_type(_v)
    WHEN 'OBJECT' THEN NULL
    WHEN 'ARRAY' THEN NULL
    WHEN 'DOUBLE' THEN scientific(CAST(CAST(_v AS DOUBLE) AS VARCHAR))
    ELSE json_extract_string(_v, '$')
  END)[1];

-- Text for a cast to a number: true is 1, and a fraction is rounded if the target is whole.
CREATE OR REPLACE TEMP MACRO json_to_number_text(document, whole) AS
  list_transform([CAST(document AS VARCHAR)], lambda _v: CASE
    WHEN json_type(_v) = 'BOOLEAN' THEN CAST(CAST(_v = 'true' AS INTEGER) AS VARCHAR)
    WHEN json_type(_v) = 'DOUBLE' AND whole THEN CAST(TRY_CAST(round(CAST(_v AS DOUBLE)) AS BIGINT) AS VARCHAR)
    ELSE json_extract_string(_v, '$')
  END)[1];

CREATE OR REPLACE TEMP MACRO first_occurrences(items) AS
  list_transform([items], lambda _l: list_filter(_l, lambda _x, _i: list_position(_l, _x) = _i))[1];

CREATE OR REPLACE TEMP MACRO any_true(flags) AS
  list_transform([flags], lambda _l:
    CASE WHEN list_contains(_l, true) THEN true WHEN list_count(_l) = len(_l) THEN false END)[1];

CREATE OR REPLACE TEMP MACRO texts(items) AS
  list_transform(items, lambda _x: CASE
    WHEN _x IS NULL OR regexp_full_match(typeof(_x), 'VARCHAR|BOOLEAN|DATE|(TINY|SMALL|BIG|HUGE)INT|INTEGER')
      THEN CAST(_x AS VARCHAR)
    WHEN typeof(_x) = 'DOUBLE' THEN scientific(CAST(_x AS VARCHAR))
    ELSE unsupported('Joining values of type ‹' || typeof([_x]) || '›')
  END);

CREATE OR REPLACE TEMP MACRO series(first, last, step, zero) AS
  list_transform([{a: first, b: last, step: step}], lambda _s: CASE
    WHEN _s.step = zero OR (_s.a <> _s.b AND (_s.a < _s.b) <> (_s.step > zero))
      THEN fail('The step of a sequence must lead from its start to its end.')
    WHEN _s.a + _s.step * 10000 BETWEEN least(_s.a, _s.b) AND greatest(_s.a, _s.b)
      THEN unsupported('A sequence of more than 10000 entries')
    ELSE generate_series(_s.a, _s.b, _s.step)
  END)[1];

-- Kept apart from the address, so that a constant block is parsed once.
CREATE OR REPLACE TEMP MACRO network_range(cidr) AS
  list_transform(
    list_transform([cidr], lambda _c: {
      text: _c,
      low: text_to_ip(split_part(_c, '/', 1)),
      free: CASE WHEN contains(_c, ':') THEN 128 ELSE 32 END - TRY_CAST(regexp_extract(_c, '^[^/]*/(\d+)$', 1) AS INTEGER)
    }),
    lambda _n: CASE
      WHEN _n.low IS NULL OR _n.free IS NULL OR _n.free < 0 THEN fail('''' || _n.text || ''' is not a CIDR block.')
      WHEN contains(_n.text, ':') AND is_ipv4(_n.low) THEN unsupported('An IPv4 block written as IPv6')
      WHEN is_ipv4(_n.low) AND (_n.low >> _n.free::UHUGEINT) << _n.free::UHUGEINT <> _n.low
        THEN fail('''' || _n.text || ''' has bits set after its prefix.')
      ELSE {low: _n.low, free: _n.free::UHUGEINT}
    END)[1];

CREATE OR REPLACE TEMP MACRO in_network(cidr, address) AS
  list_transform([{block: network_range(cidr), ip: address}], lambda _m:
    (_m.ip >> _m.block.free) = (_m.block.low >> _m.block.free))[1];

CREATE OR REPLACE TEMP MACRO at_least(n, minimum) AS
  CASE WHEN n < minimum THEN fail('An offset must be at least ' || minimum || '.') ELSE n END;
