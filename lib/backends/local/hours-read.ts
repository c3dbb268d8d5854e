// Which hours of a view does a query read? DuckDB is asked: it runs the query with an empty file standing for each hour.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Table, View } from '../../assembly/glue-tables';
import { runAthenaSql, writeAthenaSql, type SqlCatalog } from '../../athena-sql';
import { remove, withFolder, withSlashes } from '../../core/disk';
import { FlowlakeError } from '../../core/errors';
import { fillTemplate } from '../../core/folders';
import { HOUR_MS, type TimeWindow } from '../../core/window';
import type { Unit } from './batches';
import { LakeCatalog, tableUnder } from './catalog';
import { findRelation } from './catalog-lookup';
import { within } from './objects';
import { bytesRead, withQueryConnection } from './query-connections';
import { tableRelation } from './relations';
import type { OpenLake } from './slow-views';

const KEYS = ['year', 'month', 'day', 'dt', 'hour'];
const FOLDERS = KEYS.map((key) => `\${${key}}/`).join('');

interface Hour {
  readonly from: number;
  readonly to: number;
}

/**
 * Those of the units' hours that the query's filters leave, oldest first. It may be too few, since a join with an empty
 * side reads nothing. A query that fails has none, and so fails at once when it is run.
 */
export async function hoursRead(
  { folder, estate }: OpenLake,
  sql: string,
  given: TimeWindow | undefined,
  view: View,
  units: readonly Unit[],
): Promise<Hour[]> {
  const logs = tableUnder(estate, view);
  if (logs === undefined) return [];
  const root = withSlashes(folder.stage());
  const hours = units.flatMap(hoursOf).map((hour) => ({ ...hour, path: fileOf(root, hour) }));
  const real = new LakeCatalog(folder, estate, given);
  const catalog: SqlCatalog = {
    prepared: (name) => real.prepared(name),
    relation(parts) {
      const found = findRelation(estate, parts);
      if (!('sql' in found)) return tableRelation(found, root, []);
      if (found !== view) return { view: found.sql };
      const paths = hours.filter((hour) => within(hour, real.window)).map(({ path }) => path);
      return tableRelation(asTable(view, logs), root, paths);
    },
  };
  try {
    return await withQueryConnection(false, async (connection) => {
      const empty = { path: join(root, 'empty'), compression: 'snappy' } as const;
      await writeAthenaSql(connection, 'SELECT 1 AS nothing WHERE false', catalog, empty);
      for (const { path } of hours) copyFileSync(empty.path, withFolder(path));
      await runAthenaSql(connection, real.forPeriod(sql), catalog, true);
      const read = await bytesRead(connection);
      return hours.filter(({ path }) => read.has(path));
    });
  } catch (error) {
    if (!(error instanceof FlowlakeError)) throw error;
    return [];
  } finally {
    remove(root);
  }
}

function hoursOf({ from, to }: Unit): Hour[] {
  return Array.from({ length: (to - from) / HOUR_MS }, (_, index) => ({
    from: from + index * HOUR_MS,
    to: from + (index + 1) * HOUR_MS,
  }));
}

function fileOf(root: string, { from }: Hour): string {
  const time = new Date(from).toISOString();
  const [year = '', month = '', day = '', hour = ''] = time.split(/[-T:]/);
  return `${root}/${fillTemplate(FOLDERS, { year, month, day, hour, dt: time.slice(0, 10) })}empty`;
}

function asTable({ columns, resource }: View, logs: Table): Table {
  return {
    ...logs,
    resource,
    format: 'parquet',
    columns: columns.filter(({ name }) => !KEYS.includes(name)),
    partitionKeys: KEYS.map((name) => ({ name, type: 'string', projection: undefined })),
    locationTemplate: `s3://stand-in/${FOLDERS}`,
  };
}
