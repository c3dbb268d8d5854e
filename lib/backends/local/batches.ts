// A view that compares records is worked out a few hours at a time, so that it fits in memory however long the period is.
import { statSync } from 'node:fs';
import pLimit from 'p-limit';
import type { Table } from '../../assembly/glue-tables';
import { settle } from '../../core/promises';
import { DAY_MS, HOUR_MS, type TimeWindow } from '../../core/window';
import type { LakeFolder } from '../lake-folder';
import { listObjects } from './objects';
import { QUERIES_AT_ONCE } from './query-connections';

/** How many bytes of logs one query takes. Planning one takes about half a second. */
const BATCH_BYTES = 14 * 2 ** 20;

/** An hour of logs, or a day if they have a folder for each day only. */
export interface Unit {
  readonly from: number;
  readonly to: number;
  readonly files: readonly { readonly key: string; readonly size: number }[];
}

/** Oldest first. */
export function unitsOf(folder: LakeFolder, logs: Table): Unit[] {
  const length = logs.partitionKeys.some(({ name }) => name === 'hour') ? HOUR_MS : DAY_MS;
  const byStart = new Map<number, { key: string; size: number }[]>();
  for (const { key, path, from } of listObjects(folder, logs)) {
    const start = Math.floor(from / length) * length;
    const files = byStart.get(start) ?? [];
    files.push({ key, size: statSync(path, { throwIfNoEntry: false })?.size ?? 0 });
    byStart.set(start, files);
  }
  return [...byStart].sort(([a], [b]) => a - b).map(([from, files]) => ({ from, to: from + length, files }));
}

/** Runs of units that begin and end with one that is due. One between them that is not costs less than another query. */
export function batchesOf<T extends Unit>(units: readonly T[], isDue: (unit: T) => boolean): T[][] {
  const batches: T[][] = [];
  let bytes = Infinity;
  for (const unit of units) {
    const own = unit.files.reduce((sum, { size }) => sum + size, 0);
    bytes += own;
    if (bytes <= BATCH_BYTES) batches.at(-1)?.push(unit);
    else if (isDue(unit)) {
      batches.push([unit]);
      bytes = own;
    }
  }
  return batches.map((batch) => batch.slice(0, batch.findLastIndex(isDue) + 1));
}

export function windowOf(batch: readonly Unit[]): TimeWindow {
  return { from: new Date(batch[0]?.from ?? 0), to: new Date(batch.at(-1)?.to ?? 0) };
}

/** Works on several batches at once, and starts no more after a failure. `isShared` tells each whether it has the machine to itself. */
export async function forEachBatch<T>(
  batches: readonly T[],
  work: (batch: T, isShared: boolean) => Promise<void>,
): Promise<void> {
  const limit = pLimit(QUERIES_AT_ONCE);
  let hasFailed = false;
  const attempt = async (batch: T): Promise<void> => {
    try {
      if (!hasFailed) await work(batch, batches.length > 1);
    } catch (error) {
      hasFailed = true;
      throw error;
    }
  };
  await settle(batches.map((batch) => limit(attempt, batch)));
}
