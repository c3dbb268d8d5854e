// A view that compares records across hours is slow, and is worked out into files.
import type { Estate } from '../../assembly/estate';
import type { View } from '../../assembly/glue-tables';
import type { Rollup } from '../../assembly/rollups';
import { writeAthenaSql, type ParquetTarget } from '../../athena-sql';
import { remove } from '../../core/disk';
import type { Messages } from '../../core/messages';
import type { TimeWindow } from '../../core/window';
import type { LakeFolder } from '../lake-folder';
import type { Allowance } from './batches';
import { LakeCatalog } from './catalog';
import { withEnoughMemory, withQueryConnection } from './query-connections';
import { bytesReadBy } from './read-log';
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

export function writeRows(
  { folder, estate }: OpenLake,
  { view, sql, window, into, allowance, onReads }: Writing,
): Promise<void> {
  return withQueryConnection(allowance.isShared, async (connection) => {
    const catalog = new LakeCatalog(folder, estate, window);
    const write = (): Promise<void> => {
      remove(into.path);
      return writeAthenaSql(connection, sql, catalog, into);
    };
    // The survey's reads count too, since the query may find in DuckDB's cache what they fetched.
    const work = async (): Promise<void> => {
      await catalog.survey(connection, view);
      await (allowance.isSmallest ? withEnoughMemory(connection, write) : write());
    };
    if (onReads) onReads(catalog, await bytesReadBy(connection, work));
    else await work();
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
      into: { path, compression: 'zstd', partitionBy },
      allowance,
    }),
  );
}
