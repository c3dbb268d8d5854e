// Views that compare records across hours are worked out into files: rollups for good, and others for a run of queries.
import { join } from 'node:path';
import type { Estate } from '../../assembly/estate';
import { qualifiedName, type View } from '../../assembly/glue-tables';
import type { Rollup } from '../../assembly/rollups';
import { writeAthenaSql, type ParquetTarget } from '../../athena-sql';
import { filesBelow, move, remove, withFolder } from '../../core/disk';
import type { Messages } from '../../core/messages';
import { qualified } from '../../core/quoting';
import type { TimeWindow } from '../../core/window';
import type { LakeFolder } from '../lake-folder';
import { batchesOf, forEachBatch, unitsOf, windowOf, type Allowance, type Unit } from './batches';
import { LakeCatalog, tableUnder } from './catalog';
import { within } from './objects';
import { bytesRead, withEnoughMemory, withQueryConnection } from './query-connections';
import { catchUp } from './rollups';

export interface OpenLake {
  readonly folder: LakeFolder;
  readonly estate: Estate;
  readonly messages: Messages;
}

/** Hears what a query used, and the bytes that it read by path. */
export type ReadsListener = (catalog: LakeCatalog, bytes: ReadonlyMap<string, number>) => void;

interface Writing {
  readonly view: View;
  /** It reads that view. */
  readonly sql: string;
  readonly window: TimeWindow;
  readonly into: ParquetTarget;
  readonly allowance: Allowance;
  readonly onReads?: ReadsListener;
}

function writeRows(
  { folder, estate }: OpenLake,
  { view, sql, window, into, allowance, onReads }: Writing,
): Promise<void> {
  return withQueryConnection(allowance.isShared, async (connection) => {
    const catalog = new LakeCatalog(folder, estate, window);
    await catalog.survey(connection, view);
    const write = (): Promise<void> => {
      remove(into.path);
      return writeAthenaSql(connection, sql, catalog, into);
    };
    await (allowance.isSmallest ? withEnoughMemory(connection, write) : write());
    onReads?.(catalog, await bytesRead(connection));
  });
}

/** Brings a rollup up to date with the lake's files. */
export function updateRollup(lake: OpenLake, rollup: Rollup): Promise<void> {
  const partitionBy = rollup.table.partitionKeys.map(({ name }) => name);
  return catchUp(lake.folder, rollup, lake.messages, (sql, window, path, allowance) =>
    writeRows(lake, {
      view: rollup.view,
      sql,
      window,
      into: { path, compression: 'gzip', partitionBy },
      allowance,
    }),
  );
}

/** A view that compares records across hours is slow, and one that only renames columns is not. */
export function slowViewsIn({ views }: Estate, sql: string): View[] {
  return views.filter(
    ({ database, name, resource }) =>
      resource.metadata?.hoursAround !== undefined && sql.includes(qualified(database, name)),
  );
}

/** The files below `root` that have a view's rows for a period. The first call writes them. */
export async function keptFiles(
  lake: OpenLake,
  root: string,
  view: View,
  window: TimeWindow,
  onReads: ReadsListener,
): Promise<string[]> {
  const kept = join(root, `${qualifiedName(view)}-${+window.from}-${+window.to}`);
  if (filesBelow(kept).length === 0) {
    const partial = `${kept}-partial`;
    const sql = `TABLE ${qualified(view.database, view.name)}`;
    await forEachBatch(batchesFor(lake, view, window), async (batch, allowance) => {
      const part = batch.length > 0 ? overlap(windowOf(batch), window) : window;
      const path = withFolder(join(partial, `${+part.from}.parquet`));
      await writeRows(lake, {
        view,
        sql,
        window: part,
        into: { path, compression: 'snappy' },
        allowance,
        onReads,
      });
    });
    move(partial, kept);
  }
  return filesBelow(kept).map((file) => join(kept, file).replaceAll('\\', '/'));
}

/** A period with no logs has one empty batch, whose file has the view's columns. */
function batchesFor({ folder, estate }: OpenLake, view: View, window: TimeWindow): Unit[][] {
  const logs = tableUnder(estate, view);
  const units = logs ? unitsOf(folder, logs).filter((unit) => within(unit, window)) : [];
  return units.length > 0 ? batchesOf(units, () => true) : [[]];
}

function overlap(a: TimeWindow, b: TimeWindow): TimeWindow {
  return { from: a.from > b.from ? a.from : b.from, to: a.to < b.to ? a.to : b.to };
}
