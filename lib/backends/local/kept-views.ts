// Without rollups, a slow view's rows are kept in temporary files: once for a run of queries, or in batches that fit in memory.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Estate } from '../../assembly/estate';
import { qualifiedName, type View } from '../../assembly/glue-tables';
import { namesReadBy } from '../../assembly/rollups';
import { filesBelow, move, withFolder, withSlashes } from '../../core/disk';
import { qualified } from '../../core/quoting';
import type { TimeWindow } from '../../core/window';
import { batchesOf, forEachBatch, isLarge, unitsOf, windowOf, type Unit } from './batches';
import { tableUnder } from './catalog';
import { hoursRead, type Hour } from './hours-read';
import { writeRows, type OpenLake, type ReadsListener } from './slow-views';

/** Hours of a view that are to be kept. */
export interface Keeping {
  readonly view: View;
  /** Oldest first. */
  readonly hours: readonly Hour[];
}

/** For a built-in query that reads nothing outside its period. */
export function viewsOfPeriod(estate: Estate, sql: string, { from, to }: TimeWindow): Keeping[] {
  return slowViews(estate)
    .filter(({ database, name }) => sql.includes(qualified(database, name)))
    .map((view) => ({ view, hours: [{ from: from.getTime(), to: to.getTime() }] }));
}

/** The slow views that a query reads, if their logs are too large or too many for one query to plan and work out. */
export async function largeViews(
  lake: OpenLake,
  sql: string,
  given: TimeWindow | undefined,
): Promise<Keeping[]> {
  const names = namesReadBy(lake.estate, sql);
  const large = slowViews(lake.estate)
    .filter(({ name }) => names.has(name))
    .map((view) => [view, unitsUnder(lake, view)] as const)
    .filter(([, units]) => isLarge(units));
  if (large.length === 0) return [];
  return [...(await hoursRead(lake, sql, given, new Map(large)))].map(([view, hours]) => ({ view, hours }));
}

/** A view's rows in files below `root`. The first call writes them. */
export async function keptFiles(
  lake: OpenLake,
  root: string,
  { view, hours }: Keeping,
  onReads: ReadsListener,
): Promise<string[]> {
  const times = hours.map(({ from, to }) => `${from}-${to}`).join();
  const kept = join(
    root,
    `${qualifiedName(view)}-${createHash('sha256').update(times).digest('hex').slice(0, 16)}`,
  );
  if (filesBelow(kept).length === 0) {
    // A query that was interrupted has left its own, and one who only queries would never be rid of them.
    lake.folder.clearAbandoned();
    const partial = `${kept}-partial`;
    const sql = `TABLE ${qualified(view.database, view.name)}`;
    const window = windowOf(hours);
    const isRead = (unit: Unit): boolean => hours.some(({ from, to }) => from < unit.to && to > unit.from);
    const batches = batchesOf(unitsUnder(lake, view), isRead);
    let done = 0;
    // A period with no logs has one empty batch, whose file has the view's columns.
    await forEachBatch(batches.length > 0 ? batches : [[]], async (batch, allowance) => {
      if (batch.length > 0)
        lake.messages.progress(
          `Working out ${view.name}: ${Math.floor((100 * done) / batches.flat().length)}%`,
        );
      const part = batch.length > 0 ? overlap(windowOf(batch), window) : window;
      const into = {
        path: withFolder(join(partial, `${+part.from}.parquet`)),
        compression: 'snappy',
      } as const;
      await writeRows(lake, { view, sql, window: part, into, allowance, onReads });
      done += batch.length;
    });
    move(partial, kept);
  }
  return filesBelow(kept).map((file) => withSlashes(join(kept, file)));
}

/** A view that compares records across hours is slow, and one that only renames columns is not. */
function slowViews({ views }: Estate): View[] {
  return views.filter(({ resource }) => resource.metadata?.hoursAround !== undefined);
}

function unitsUnder({ folder, estate }: OpenLake, view: View): Unit[] {
  const logs = tableUnder(estate, view);
  return logs ? unitsOf(folder, logs) : [];
}

function overlap(a: TimeWindow, b: TimeWindow): TimeWindow {
  return { from: a.from > b.from ? a.from : b.from, to: a.to < b.to ? a.to : b.to };
}
