// Grouping flows is most of the work of a view that compares them, and a key costs as much with one value as with many.
import type { DuckDBConnection } from '@duckdb/node-api';
import { splitS3Url } from '../../assembly/estate';
import type { Table } from '../../assembly/glue-tables';
import { duckdbType, pathLiteral } from '../../core/duckdb-sql';
import { partitionsBy } from '../../core/folders';
import { literal } from '../../core/quoting';
import type { TimeWindow } from '../../core/window';
import type { StoredObject } from './objects';

/** Columns with one value, and its DuckDB text. */
export type Constants = (readonly [column: string, value: string])[];

/** The parts of the date, if a period lies within one day. */
export function constantsOfPeriod({ from, to }: TimeWindow): Constants {
  const dt = from.toISOString().slice(0, 10);
  if (dt !== new Date(to.getTime() - 1).toISOString().slice(0, 10)) return [];
  const [year = '', month = '', day = ''] = dt.split('-');
  return Object.entries({ year, month, day, dt }).map(([name, value]) => [name, literal(value)]);
}

/** The account and the region if all objects have the same, and the columns that none has. */
export async function constantsOfObjects(
  connection: DuckDBConnection,
  table: Table,
  objects: readonly StoredObject[],
): Promise<Constants> {
  const partitionOf = partitionsBy(splitS3Url(table.locationTemplate).key);
  const partitions = objects.map(({ key }) => partitionOf(key));
  const shared = ['aws_account_id', 'aws_region'].flatMap((name): Constants => {
    const [value, ...others] = new Set(partitions.map((partition) => partition?.[name]));
    return value === undefined || others.length > 0 ? [] : [[name, literal(value)]];
  });
  if (objects.length === 0 || (table.format ?? 'parquet') !== 'parquet') return shared;

  const paths = objects.map(({ path }) => pathLiteral(path)).join(', ');
  const schema = await connection
    .runAndReadAll(`SELECT DISTINCT lower(name) FROM parquet_schema([${paths}])`)
    // The query itself then names the file that cannot be read.
    .catch(() => undefined);
  if (schema === undefined) return shared;
  const present = new Set(schema.getRows().flat());
  const absent = table.columns.filter(({ name }) => !present.has(name));
  return [...shared, ...absent.map(({ name, type }) => [name, `NULL::${duckdbType(type)}`] as const)];
}
