// Without rollups, a slow view's rows are kept in temporary files: once for a run of queries, or in batches that fit in memory.
import { join } from 'node:path';
import type { Estate } from '../../assembly/estate';
import { qualifiedName, type View } from '../../assembly/glue-tables';
import { namesReadBy } from '../../assembly/rollups';
import { filesBelow, move, withFolder, withSlashes } from '../../core/disk';
import { qualified } from '../../core/quoting';
import type { TimeWindow } from '../../core/window';
import { batchesOf, forEachBatch, isLarge, unitsOf, windowOf, type Unit } from './batches';
import { tableUnder, type KeptRows } from './catalog';
import { hoursRead } from './hours-read';
import { within } from './objects';
import { writeRows, type OpenLake, type ReadsListener } from './slow-views';

/** Hours of a view that are to be kept. */
export interface Keeping {
  readonly view: View;
  readonly window: TimeWindow;
  /** Whether the query is known to read no other hours. */
  readonly isAll: boolean;
}

/** For a built-in query that reads nothing outside its period. */
export function viewsOfPeriod(estate: Estate, sql: string, window: TimeWindow): Keeping[] {
  return slowViews(estate)
    .filter(({ database, name }) => sql.includes(qualified(database, name)))
    .map((view) => ({ view, window, isAll: true }));
}

/** The slow views of which a query reads too much to work it out at once. */
export async function largeViews(
  lake: OpenLake,
  sql: string,
  given: TimeWindow | undefined,
): Promise<Keeping[]> {
  const names = namesReadBy(lake.estate, sql);
  const keepings: Keeping[] = [];
  for (const view of slowViews(lake.estate).filter(({ name }) => names.has(name))) {
    const units = unitsUnder(lake, view);
    const hours = isLarge(units) ? await hoursRead(lake, sql, given, view, units) : [];
    const window = windowOf(hours);
    const spanned = units.filter((unit) => within(unit, window));
    const read = spanned.filter((unit) => hours.some((hour) => hour.from >= unit.from && hour.to <= unit.to));
    // One hour of each day is not worth working out all that lie between.
    if (isLarge(read) && 2 * read.length >= spanned.length) {
      const whole = windowOf(units);
      keepings.push({ view, window, isAll: window.from <= whole.from && window.to >= whole.to });
    }
  }
  return keepings;
}

/** A view's rows in files below `root`. The first call writes them. */
export async function keptRows(
  lake: OpenLake,
  root: string,
  { view, window, isAll }: Keeping,
  onReads: ReadsListener,
): Promise<KeptRows> {
  const kept = join(root, `${qualifiedName(view)}-${+window.from}-${+window.to}`);
  if (filesBelow(kept).length === 0) {
    // A query that was interrupted has left its own, and one who only queries would never be rid of them.
    lake.folder.clearAbandoned();
    const partial = `${kept}-partial`;
    const sql = `TABLE ${qualified(view.database, view.name)}`;
    const units = unitsUnder(lake, view).filter((unit) => within(unit, window));
    let done = 0;
    // A period with no logs has one empty batch, whose file has the view's columns.
    await forEachBatch(units.length > 0 ? batchesOf(units, () => true) : [[]], async (batch, allowance) => {
      lake.messages.progress(`Working out ${view.name}: ${Math.floor((100 * done) / (units.length || 1))}%`);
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
  const files = filesBelow(kept).map((file) => withSlashes(join(kept, file)));
  return { files, only: isAll ? undefined : window };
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
