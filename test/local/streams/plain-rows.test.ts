import { OpenXConverter } from '../../../lib/backends/local/streams/openx';
import { plainRowsTest } from '../../../lib/backends/local/streams/plain-rows';
import { duckdbType } from '../../../lib/core/duckdb-sql';
import { parseType } from '../../../lib/core/types';
import { duckdb } from '../../support/duckdb';
import { fileWith } from '../../support/files';

const NUMBERS =
  '0 -0 7 07 -99 127 128 -9999 32768 999999999 2147483648 -999999999999999999 9223372036854775808 1.10 -0.0 -0.01 0.1 1e3 0.30000000000000004 123456789012345.67890123456789012'.split(
    ' ',
  );
const DAYS = [
  '2024-02-29',
  '2025-02-29',
  '2025-04-30',
  '2025-04-31',
  '2025-12-31',
  '2025-13-01',
  '1000-01-01',
];
const TIMES = [
  'T23:59:59Z',
  'T24:00:00Z',
  'T00:00:60Z',
  'T09:00:00.5Z',
  'T09:00:00.1234567Z',
  'T09:00:00+01:00',
];
const SCALARS = [
  ...NUMBERS,
  ...DAYS.flatMap((day) => TIMES.map((time) => `"${day}${time}"`)),
  ...String.raw`null true false "TRUE" "" "7" "é😀" "a\"\\\n" "\ud800" "\u0000" "\x" "-0.0"`.split(' '),
];
const VALUES = [
  ...SCALARS,
  ...SCALARS.flatMap((value) => [`[${value},null]`, `{"a":${value}}`, `[{"a":${value},"b":"x"},{}]`]),
  ...'[] {} [1,] [,1] [11] {"a":1,} {"a":1"b":"x"} {"A":1} {"a":1,"a":2} {"b":"x","a":1} {"c":1}'.split(' '),
];

test.each([
  ...'string boolean tinyint smallint int bigint double timestamp float date varchar(1) map<string,int>'.split(
    ' ',
  ),
  'array<int>',
  'struct<a:timestamp,b:string>',
  'array<struct<a:double,b:string>>',
])('what is plain in a column of %s is stored as the conversion would store it', async (type) => {
  const fields = [{ name: 'v', type: parseType(type) }];
  const records = VALUES.map((value) => `{"v":${value}}`).filter(plainRowsTest(fields));
  const converted = new OpenXConverter(fields, true).convert(records.join('\n'));
  const stored = (lines: string[]) =>
    duckdb(
      `SELECT v::VARCHAR AS v FROM read_json('${fileWith(lines.join('\n'))}', format = 'newline_delimited', records = true, columns = {v: '${duckdbType(type)}'})`,
    );

  expect(records.length).toBeGreaterThan(/^(float|date|varchar|map)/.test(type) ? 0 : 2);
  expect(await stored(records)).toEqual(await stored(converted.map((row) => JSON.stringify(row))));
});
