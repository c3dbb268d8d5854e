import { splitS3Url } from '../../assembly/estate';
import type { Table } from '../../assembly/glue-tables';
import { duckdbType, pathLiteral, spacedTextOptions } from '../../core/duckdb-sql';
import { dayKeyOf } from '../../core/projection';
import { identifier, literal } from '../../core/quoting';
import { columnsOfJson } from './json-columns';

/** So that a line is one value. */
const NO_SEPARATOR = '\u0001\u0002\u0003';

/** `load` writes none larger. */
const MAX_DOCUMENT_BYTES = 32 * 2 ** 20;

/** DuckDB has no ORC, so such a table's local files are Parquet. */
const READERS = {
  parquet: readParquet,
  orc: readParquet,
  text: readText,
  regex: readByPattern,
  json: readJson,
  records: readRecords,
};

/**
 * A Glue table as a DuckDB subquery over its files. Partition keys come from each file's path through the
 * table's own location template, so DuckDB skips the files that a filter on them rules out.
 *
 * @param root The folder that stands for the bucket, as `paths` spell it.
 */
export function tableRelation(table: Table, root: string, paths: readonly string[]): string {
  if (paths.length === 0) {
    const nulls = [...table.columns, ...table.partitionKeys].map(
      ({ name, type }) => `NULL::${duckdbType(type)} AS ${identifier(name)}`,
    );
    if (table.resource.metadata?.formats) nulls.push('NULL::VARCHAR AS "$path"');
    return `(SELECT ${nulls.join(', ')} WHERE false)`;
  }
  const folders = `${root}/${splitS3Url(table.locationTemplate).key}`.split('/');
  // DuckDB skips files only while the column with their path has its usual name.
  const path = table.columns.some(({ name }) => name === 'filename') ? '_path' : 'filename';
  const keys = table.partitionKeys.map(({ name, type }) => {
    const value = partitionValue(path, folders, name, name === dayKeyOf(table) ? 3 : 1, paths);
    return `${type === 'string' ? value : `CAST(${value} AS ${duckdbType(type)})`} AS ${identifier(name)}`;
  });
  const files = `[${paths.map(pathLiteral).join(', ')}], filename = ${literal(path)}`;
  const { columns, source } = READERS[table.format ?? 'parquet'](table, files);
  return `(SELECT ${[...columns, ...keys].join(', ')} FROM ${source})`;
}

/**
 * SQL for a partition key's value in a path, where each key has `depth` folders of its own. DuckDB works these functions out once
 * for a file's rows, and split_part for each row. It compiles a regular expression anew for every file that a filter
 * is tried on, so one is used only where the value's place differs between paths. A value that all share is a constant.
 */
function partitionValue(
  path: string,
  folders: readonly string[],
  key: string,
  depth: number,
  paths: readonly string[],
): string {
  const placeholder = `\${${key}}`;
  const level = folders.findLastIndex((folder) => folder.includes(placeholder));
  const [before = '', after = ''] = (folders[level] ?? '').split(placeholder);
  const characters = (text = ''): number => Array.from(text).length;
  const values = new Set<string>();
  const places = new Set<string>();
  // Files share their folders.
  for (const folder of new Set(paths.map((file) => file.slice(0, file.lastIndexOf('/'))))) {
    const parts = folder.split('/');
    const own = parts.slice(level, level + depth).join('/');
    const value = own.slice(before.length, own.length - after.length);
    const start = characters(`${parts.slice(0, level).join('/')}/${before}`) + 1;
    values.add(value);
    places.add(`substr(${path}, ${start}, ${characters(value)})`);
  }
  const [[value], [place]] = [values, places];
  if (values.size === 1 && value !== undefined) return `${literal(value)}::VARCHAR`;
  if (places.size === 1 && place) return place;
  return `regexp_extract(${path}, '^(?:[^/]*/){${level}}.{${before.length}}(${'[^/]*/'.repeat(depth - 1)}[^/]*)[^/]{${after.length}}/', 1)`;
}

/** By name, and NULL for a column that a file lacks. Giving the schema saves opening files to find it. */
function readParquet(table: Table, files: string): { columns: string[]; source: string } {
  const schema = table.columns.map(
    ({ name, type }) =>
      `${literal(name)}: {name: ${literal(name)}, type: ${literal(duckdbType(type))}, default_value: NULL}`,
  );
  return {
    // Athena's timestamps end at milliseconds.
    columns: table.columns.map(({ name, type }) =>
      type === 'timestamp'
        ? `date_trunc('millisecond', ${identifier(name)}) AS ${identifier(name)}`
        : identifier(name),
    ),
    source: `read_parquet(${files}, hive_partitioning = false, schema = MAP {${schema.join(', ')}})`,
  };
}

/** By position. As in Athena, a dash is NULL in a number and stays a dash in a string. */
function readText(table: Table, files: string): { columns: string[]; source: string } {
  // Where lines differ in length, a value that a line lacks has to be NULL, and the view may ask for the file's name.
  if (table.resource.metadata?.formats)
    return {
      columns: [...table.columns.map(({ name }) => identifier(name)), 'filename AS "$path"'],
      source: `read_csv(${files}, header = false, skip = 1, null_padding = true, ${spacedTextOptions(table.columns, '')})`,
    };
  return {
    columns: table.columns.map(({ name, type }) =>
      type === 'string' ? `coalesce(${identifier(name)}, '-') AS ${identifier(name)}` : identifier(name),
    ),
    source: `read_csv(${files}, header = false, skip = 1, null_padding = true, ${spacedTextOptions(table.columns)})`,
  };
}

/** As Hive's RegexSerDe: a group that is absent, or is no number where one is due, is NULL. */
function readByPattern(table: Table, files: string): { columns: string[]; source: string } {
  const names = table.columns.map(({ name }) => literal(name)).join(', ');
  const pattern = literal(`^(?:${table.parameters['input.regex'] ?? ''})$`);
  const lines = `read_csv(${files}, header = false, delim = ${literal(NO_SEPARATOR)}, quote = '', escape = '', auto_detect = false, hive_partitioning = false, columns = {'line': 'VARCHAR'})`;
  return {
    columns: table.columns.map(
      ({ name, type }) =>
        `TRY_CAST(nullif(groups.${identifier(name)}, '') AS ${duckdbType(type)}) AS ${identifier(name)}`,
    ),
    source: `(SELECT filename, regexp_extract(line, ${pattern}, [${names}], 's') AS groups FROM ${lines})`,
  };
}

function readJson(table: Table, files: string): { columns: string[]; source: string } {
  // Looking for keys in other letter cases is slow, and flowlake writes its lookups itself.
  if (!table.resource.metadata?.isLookup)
    return columnsOfJson(table.columns, `read_ndjson_objects(${files}, hive_partitioning = false)`);
  const types = table.columns.map(({ name, type }) => `${literal(name)}: ${literal(duckdbType(type))}`);
  return {
    columns: table.columns.map(({ name }) => identifier(name)),
    source: `read_json(${files}, format = 'newline_delimited', hive_partitioning = false, columns = {${types.join(', ')}})`,
  };
}

function readRecords(table: Table, files: string): { columns: string[]; source: string } {
  const documents = `read_json(${files}, format = 'unstructured', records = true, hive_partitioning = false, maximum_object_size = ${MAX_DOCUMENT_BYTES}, columns = {'Records': 'JSON[]'})`;
  return columnsOfJson(table.columns, `(SELECT filename, unnest(Records) AS json FROM ${documents})`);
}
