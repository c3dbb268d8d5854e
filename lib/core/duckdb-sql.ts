import { identifier, literal } from './quoting';
import { parseType, spellType, type Dialect } from './types';

/** A path for DuckDB to read, which would otherwise take `*`, `?` and `[` in it for a pattern. */
export function pathLiteral(path: string): string {
  return literal(path.replace(/[*?[]/g, '[$&]'));
}

const DUCKDB: Dialect = {
  names: { string: 'VARCHAR', varchar: 'VARCHAR', char: 'VARCHAR', int: 'INTEGER', bigint: 'BIGINT' },
  array: (of) => `${of}[]`,
  map: (of) => `MAP(VARCHAR, ${of})`,
  struct: (fields) => `STRUCT(${fields.map(([name, type]) => `${identifier(name)} ${type}`).join(', ')})`,
};

export function duckdbType(hiveType: string): string {
  return spellType(parseType(hiveType), DUCKDB);
}

/** Options for `read_csv` on values separated by spaces, in which nothing is quoted. */
export function spacedTextOptions(columns: readonly { name: string; type: string }[], missing = '-'): string {
  const types = columns.map(({ name, type }) => `${literal(name)}: ${literal(duckdbType(type))}`);
  return `delim = ' ', quote = '', escape = '', nullstr = ${literal(missing)}, auto_detect = false, hive_partitioning = false, columns = {${types.join(', ')}}`;
}
