// DuckDB writes an enum as a Parquet string without hashing each value, so a string column with known values is made an enum.
import { duckdbType, pathLiteral, spacedTextOptions } from '../../../core/duckdb-sql';
import { identifier, literal } from '../../../core/quoting';
import type { FlowLogField } from '../fields';
import { fieldColumn } from '../table';
import type { Spool } from './sorter';
import { ruleFor } from './values';

const enumOf = (values: readonly string[]): string => `ENUM(${values.map(literal).join(', ')})`;

/** Comparing a column with each of a few values is faster than casting it, which hashes. Its lines have no other. */
function asEnum(column: string, values: readonly string[]): string {
  const type = enumOf([...values, '-']);
  const cases = values.map(literal).map((value) => `WHEN ${value} THEN ${value}::${type}`);
  return `CASE ${column} ${cases.join(' ')} ELSE '-'::${type} END`;
}

/** In AWS's Parquet, a missing number is null and a missing string is a dash. */
function valueOf(field: FlowLogField, { fields, constants }: Spool): string {
  const { name, type } = fieldColumn(field);
  const isPresent = fields.includes(field);
  if (type !== 'string') return isPresent ? identifier(name) : `NULL::${duckdbType(type)}`;

  const constant = isPresent ? constants[field] : '-';
  if (constant !== undefined) return `${literal(constant)}::${enumOf([constant])}`;
  const { values } = ruleFor(field);
  return values ? asEnum(identifier(name), values) : `coalesce(${identifier(name)}, '-')`;
}

/** A DuckDB query for a spool's rows as AWS would deliver them in the log format `logged`, and then its other fields. */
export function parquetRows(spool: Spool, logged: readonly FlowLogField[]): string {
  const values = [...new Set([...logged, ...spool.fields])].map(
    (field) => `${valueOf(field, spool)} AS ${identifier(fieldColumn(field).name)}`,
  );
  // Several spools are read at once, so splitting one between threads only adds work.
  const options = `header = false, parallel = false, buffer_size = 8388608, max_line_size = 262144, ${spacedTextOptions(spool.fields.map(fieldColumn))}`;
  return `SELECT ${values.join(', ')} FROM read_csv(${pathLiteral(spool.file.path)}, ${options})`;
}
