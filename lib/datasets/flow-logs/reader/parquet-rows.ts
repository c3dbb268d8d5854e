// DuckDB writes an enum as a Parquet string without hashing each value, so a string column with known values is read as an enum.
import { duckdbType, pathLiteral, typedTextOptions } from '../../../core/duckdb-sql';
import { identifier, literal } from '../../../core/quoting';
import type { FlowLogField } from '../fields';
import { fieldColumn } from '../table';
import type { Spool } from './sorter';
import { ruleFor } from './values';

const enumOf = (values: readonly string[]): string => `ENUM(${values.map(literal).join(', ')})`;

function typeOf(field: FlowLogField): string {
  const { values } = ruleFor(field);
  return values ? enumOf([...values, '-']) : duckdbType(fieldColumn(field).type);
}

/** In AWS's Parquet, a missing number is null and a missing string is a dash. */
function valueOf(field: FlowLogField, { fields, constants }: Spool): string {
  const { name, type } = fieldColumn(field);
  const isPresent = fields.includes(field);
  if (type !== 'string') return isPresent ? identifier(name) : `NULL::${typeOf(field)}`;

  const constant = isPresent ? constants[field] : '-';
  return constant === undefined
    ? `coalesce(${identifier(name)}, '-'::${typeOf(field)})`
    : `${literal(constant)}::${enumOf([constant])}`;
}

/** A DuckDB query for a spool's rows as AWS would deliver them in the log format `logged`, and then its other fields. */
export function parquetRows(spool: Spool, logged: readonly FlowLogField[]): string {
  const values = [...new Set([...logged, ...spool.fields])].map(
    (field) => `${valueOf(field, spool)} AS ${identifier(fieldColumn(field).name)}`,
  );
  const columns = spool.fields.map((field) => ({ name: fieldColumn(field).name, type: typeOf(field) }));
  const options = `header = false, buffer_size = 8388608, max_line_size = 262144, ${typedTextOptions(columns)}`;
  return `SELECT ${values.join(', ')} FROM read_csv(${pathLiteral(spool.path)}, ${options})`;
}
