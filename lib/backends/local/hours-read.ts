// Which hours of a view may a query read? DuckDB is asked: it plans the query with an empty file standing for each hour,
// and prunes those as it would a table's.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Table, View } from '../../assembly/glue-tables';
import { planAthenaSql, writeAthenaSql, type SqlCatalog } from '../../athena-sql';
import { remove, withFolder, withSlashes } from '../../core/disk';
import { fillTemplate } from '../../core/folders';
import { HOUR_MS, type TimeWindow } from '../../core/window';
import type { Unit } from './batches';
import { LakeCatalog, tableUnder } from './catalog';
import { findRelation } from './catalog-lookup';
import { within } from './objects';
import { withQueryConnection } from './query-connections';
import { tableRelation } from './relations';
import type { OpenLake } from './slow-views';

const KEYS = ['year', 'month', 'day', 'dt', 'hour'];
const FOLDERS = KEYS.map((key) => `\${${key}}/`).join('');

/** The name of a file that stands for an hour. */
const STAND_IN = /\d+-\d+\.stand-in/g;

export interface Hour {
  readonly from: number;
  readonly to: number;
}

interface StandIn extends Hour {
  readonly view: View;
  readonly name: string;
  readonly path: string;
}

/**
 * For each view, those of its units' hours that the query's filters leave, oldest first. It is empty if the query
 * cannot be planned, and running it then says why.
 */
export async function hoursRead(
  { folder, estate }: OpenLake,
  sql: string,
  given: TimeWindow | undefined,
  units: ReadonlyMap<View, readonly Unit[]>,
): Promise<Map<View, Hour[]>> {
  const root = withSlashes(folder.stage());
  const views = [...units.keys()];
  const standIns = [...units].flatMap(([view, own], index) =>
    own.flatMap(hoursOf).map((hour): StandIn => {
      const name = `${index}-${hour.from}.stand-in`;
      return { ...hour, view, name, path: `${root}/${folderOf(hour)}${name}` };
    }),
  );
  const real = new LakeCatalog(folder, estate, given);
  const catalog: SqlCatalog = {
    prepared: (name) => real.prepared(name),
    relation(parts) {
      const found = findRelation(estate, parts);
      // A table has all its files, since DuckDB plans no scan of what is joined to an empty one.
      if (!('sql' in found)) return new LakeCatalog(folder, estate, undefined).relation(parts);
      const logs = tableUnder(estate, found);
      if (!units.has(found) || logs === undefined) return { view: found.sql };
      const hours = standIns.filter((hour) => hour.view === found && within(hour, real.window));
      const paths = hours.map(({ path }) => path);
      return tableRelation(asTable(found, logs), root, paths);
    },
  };
  try {
    const plan = await withQueryConnection(false, async (connection) => {
      const empty = { path: join(root, 'empty'), compression: 'snappy' } as const;
      await writeAthenaSql(connection, 'SELECT 1 AS nothing WHERE false', catalog, empty);
      for (const { path } of standIns) copyFileSync(empty.path, withFolder(path));
      return planAthenaSql(connection, real.forPeriod(sql), catalog);
    });
    if (plan === undefined) return new Map();
    const names = new Set(plan.match(STAND_IN));
    const read = standIns.filter(({ name }) => names.has(name));
    return new Map(views.map((view) => [view, read.filter((hour) => hour.view === view)]));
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

function folderOf({ from }: Hour): string {
  const time = new Date(from).toISOString();
  const [year = '', month = '', day = '', hour = ''] = time.split(/[-T:]/);
  return fillTemplate(FOLDERS, { year, month, day, hour, dt: time.slice(0, 10) });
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
