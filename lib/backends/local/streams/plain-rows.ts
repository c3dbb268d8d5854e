// Most records have nothing that Firehose's conversion would change or refuse. DuckDB can read those as they are,
// which is many times faster than ./openx.ts. A test of edge values holds the two together.
import type { DataType, Field } from '../../../core/types';
import { JSON_STRING, objectPattern } from '../../../input/json-patterns';

/** A longer pattern may be more than the engine compiles. */
const MAX_PATTERN_LENGTH = 20_000;

const NOT_NEGATIVE_ZERO = String.raw`(?!-0(?:\.0+)?[,\]}])`;
const MONTH_AND_DAY = String.raw`(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31`;
const TIME_OF_DAY = String.raw`(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,6})?`;

const wholeNumber = (digits: number): string => String.raw`0|-?[1-9]\d{0,${digits - 1}}`;

/** Values of any other type are plain only when they are null. */
const SCALARS: Partial<Record<DataType['kind'], string>> = {
  string: JSON_STRING,
  boolean: 'true|false',
  tinyint: wholeNumber(2),
  smallint: wholeNumber(4),
  int: wholeNumber(9),
  bigint: wholeNumber(18),
  double: String.raw`${NOT_NEGATIVE_ZERO}-?(?:0|[1-9]\d{0,14})(?:\.\d{1,17})?`,
  timestamp: String.raw`"[12]\d{3}-(?:${MONTH_AND_DAY})T${TIME_OF_DAY}Z"`,
};

/** Tells whether a record is lines of rows that have declared keys only, in their order, and values of their own types. */
export function plainRowsTest(fields: readonly Field[]): (record: string) => boolean {
  const row = objectPattern(fields, { key: (name) => name, scalar: ({ kind }) => SCALARS[kind] });
  if (row.length > MAX_PATTERN_LENGTH) return () => false;
  const rows = new RegExp(String.raw`^(?:${row}(?:\n|$))+$`);
  return (record) => rows.test(record);
}
