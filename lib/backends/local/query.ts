import pLimit from 'p-limit';
import type { Table } from '../../assembly/glue-tables';
import { rollupsOf, rollupsReadBy } from '../../assembly/rollups';
import { runAthenaSql } from '../../athena-sql';
import { remove } from '../../core/disk';
import { text } from '../../core/json';
import type { QueryResult } from '../../core/values';
import type { TimeWindow } from '../../core/window';
import type { QueryStatistics } from '../lake-access';
import { projectionWarnings } from '../projection-warnings';
import { LakeCatalog } from './catalog';
import { catalogQuery } from './catalog-lookup';
import { keptFiles, largeViews, viewsOfPeriod } from './kept-views';
import { within, type StoredObject } from './objects';
import { withEnoughMemory, withQueryConnection } from './query-connections';
import { bytesReadBy } from './read-log';
import { updateRollup, type OpenLake, type ReadsListener } from './slow-views';
import { isFirstWarning } from './warned';

interface QueriedLake extends OpenLake {
  readonly keptViews?: string | undefined;
}

/** Of queries that run at once, the first works out what all need. */
const inTurn = pLimit(1);

export async function queryLocally(
  lake: QueriedLake,
  given: string,
  window: TimeWindow | undefined,
  consume: (result: QueryResult) => Promise<void>,
): Promise<QueryStatistics> {
  const { folder, estate, keptViews } = lake;
  const sql = catalogQuery(estate, given) ?? given;
  const catalog = new LakeCatalog(folder, estate, window);
  const bytesByPath = new Map<string, number>();
  const noteReads: ReadsListener = ({ used }, bytes) => {
    for (const [table, objects] of used) catalog.used.set(table, objects);
    for (const [path, read] of bytes) bytesByPath.set(path, (bytesByPath.get(path) ?? 0) + read);
  };
  const isOneOfMany = keptViews !== undefined;
  let scratch: string | undefined;
  try {
    await inTurn(async () => {
      for (const rollup of rollupsReadBy(estate, sql)) await updateRollup(lake, rollup);
      const keepings =
        isOneOfMany && window ? viewsOfPeriod(estate, sql, window) : await largeViews(lake, sql, window);
      for (const keeping of keepings) {
        const root = keptViews ?? (scratch ??= folder.stage());
        catalog.kept.set(keeping.view, await keptFiles(lake, root, keeping, noteReads));
      }
    });
    await withQueryConnection(isOneOfMany, async (connection) => {
      const run = (): Promise<QueryResult> =>
        runAthenaSql(connection, catalog.forPeriod(sql), catalog, isOneOfMany);
      const work = async (): Promise<void> => consume(await withEnoughMemory(connection, run));
      noteReads(catalog, await bytesReadBy(connection, work));
    });
  } finally {
    if (scratch !== undefined) remove(scratch);
  }

  warnOfGaps(lake, catalog, bytesByPath);
  const files = [...catalog.used.values()].flat().filter(({ path }) => bytesByPath.has(path));
  return {
    files: files.length,
    bytes: files.reduce((sum, { path }) => sum + (bytesByPath.get(path) ?? 0), 0),
  };
}

/** Says which tables have nothing in the query's period, and which files Athena would not have read. */
function warnOfGaps(
  { folder, estate, messages }: OpenLake,
  { used, period }: LakeCatalog,
  bytesByPath: ReadonlyMap<string, number>,
): void {
  for (const [table, objects] of used) {
    if (!objects.some((object) => within(object, period)))
      messages.warn(
        whereDataIs(rollupsOf(estate).find((rollup) => rollup.table === table)?.source ?? table, objects),
      );
    const keys = objects.filter(({ path }) => bytesByPath.has(path)).map(({ key }) => key);
    for (const warning of projectionWarnings(table, keys, new Date()))
      if (isFirstWarning(folder, warning.setting))
        messages.warn(`${warning.text} Local queries read them anyway.`);
  }
}

function whereDataIs(table: Table, objects: readonly StoredObject[]): string {
  if (objects.length === 0 && table.resource.metadata?.stream)
    return `${table.name} is empty: nothing has been rejected.`;
  const job = text(table.resource.metadata?.job);
  if (objects.length === 0 && job) return `${table.name} is empty. Fill it with: flowlake run ${job}`;
  if (objects.length === 0)
    return `${table.name} is empty. Fill it with: flowlake load ${table.name} FILE...`;
  const hours = objects.flatMap(({ from, to }) => [from, to]).sort((a, b) => a - b);
  const asOption = (time = 0): string => new Date(time).toISOString().slice(0, 16);
  return `${table.name} has no data in the hours that this query covers. For all that it holds, add: --from ${asOption(hours[0])} --to ${asOption(hours.at(-1))}`;
}
