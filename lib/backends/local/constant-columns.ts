// Grouping flows is most of the work of a view that compares them, and a key costs as much with one value as with many.
import type { DuckDBConnection, DuckDBValue } from '@duckdb/node-api';
import { splitS3Url } from '../../assembly/estate';
import type { Table } from '../../assembly/glue-tables';
import { duckdbType, pathLiteral } from '../../core/duckdb-sql';
import { partitionsBy } from '../../core/folders';
import { literal } from '../../core/quoting';
import type { TimeWindow } from '../../core/window';
import type { StoredObject } from './objects';

/** Columns with one value, and its DuckDB text. */
export type Constants = (readonly [column: string, value: string])[];

/** The columns of a record that may be taken for constants. A step of the view may change any other, and then group by it. */
const PLACES = ['account_id', 'region'];

/** The parts of the date, if a period lies within one day. */
export function constantsOfPeriod({ from, to }: TimeWindow): Constants {
  const dt = from.toISOString().slice(0, 10);
  if (dt !== new Date(to.getTime() - 1).toISOString().slice(0, 10)) return [];
  const [year = '', month = '', day = ''] = dt.split('-');
  return Object.entries({ year, month, day, dt }).map(([name, value]) => [name, literal(value)]);
}

/** The account and the region if all objects have the same, in their folders or their records, and the columns that none has. */
export async function constantsOfObjects(
  connection: DuckDBConnection,
  table: Table,
  objects: readonly StoredObject[],
): Promise<Constants> {
  const partitionOf = partitionsBy(splitS3Url(table.locationTemplate).key);
  const partitions = objects.map(({ key }) => partitionOf(key));
  const ofFolders = ['aws_account_id', 'aws_region'].flatMap((name): Constants => {
    const [value, ...others] = new Set(partitions.map((partition) => partition?.[name]));
    return value === undefined || others.length > 0 ? [] : [[name, literal(value)]];
  });
  if (objects.length === 0 || (table.format ?? 'parquet') !== 'parquet') return ofFolders;

  // The query itself names a file that cannot be read.
  const present = await parquetColumns(connection, objects).catch(() => undefined);
  if (present === undefined) return ofFolders;
  const ofRecords = table.columns.flatMap(({ name, type }): Constants => {
    if (!present.has(name)) return [[name, `NULL::${duckdbType(type)}`]];
    const value = present.get(name);
    return typeof value === 'string' && PLACES.includes(name) ? [[name, literal(value)]] : [];
  });
  return [...ofFolders, ...ofRecords];
}

/** Each column that a file has, and its value as text if the files' statistics show that all rows have the same. */
async function parquetColumns(
  connection: DuckDBConnection,
  objects: readonly StoredObject[],
): Promise<Map<DuckDBValue | undefined, DuckDBValue | undefined>> {
  const columns = await connection.runAndReadAll(`
    SELECT
      lower(path_in_schema),
      CASE WHEN count(DISTINCT file_name) = ${objects.length}
        AND bool_and(coalesce(stats_null_count = 0 AND stats_min_value = stats_max_value, false))
        AND count(DISTINCT stats_min_value) = 1
      THEN min(stats_min_value) END
    FROM parquet_metadata([${objects.map(({ path }) => pathLiteral(path)).join(', ')}])
    GROUP BY 1`);
  return new Map(columns.getRows().map(([name, value]) => [name, value]));
}
