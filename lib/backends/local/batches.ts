// A view that compares records is worked out a few hours at a time, so that it fits in memory however long the period is.
import { statSync } from 'node:fs';
import type { Table } from '../../assembly/glue-tables';
import { settle } from '../../core/promises';
import { DAY_MS, HOUR_MS, type TimeWindow } from '../../core/window';
import type { LakeFolder } from '../lake-folder';
import { listObjects } from './objects';
import { QUERIES_AT_ONCE, isOutOfMemory } from './query-connections';

/** How many bytes of logs one query takes. Planning one takes about half a second. */
const BATCH_BYTES = 20 * 2 ** 20;

/** Planning and opening a file takes as much time and memory as this many bytes of logs, however small it is. */
const MIN_FILE_BYTES = 32 * 1024;

/** A try that runs out of memory is slow, so a second is best avoided. */
const SPLIT_INTO = 4;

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

function sizeOf(units: readonly Unit[]): number {
  return units
    .flatMap(({ files }) => files)
    .reduce((sum, { size }) => sum + Math.max(size, MIN_FILE_BYTES), 0);
}

/** Whether these logs are more than one query should take. */
export function isLarge(units: readonly Unit[]): boolean {
  return sizeOf(units) > BATCH_BYTES;
}

/** Runs of units that begin and end with one that is due. One between them that is not costs less than another query. */
export function batchesOf<T extends Unit>(units: readonly T[], isDue: (unit: T) => boolean): T[][] {
  const batches: T[][] = [];
  let bytes = Infinity;
  for (const unit of units) {
    const own = sizeOf([unit]);
    bytes += own;
    if (bytes <= BATCH_BYTES) batches.at(-1)?.push(unit);
    else if (isDue(unit)) {
      batches.push([unit]);
      bytes = own;
    }
  }
  return batches.map((batch) => batch.slice(0, batch.findLastIndex(isDue) + 1));
}

export function windowOf(batch: readonly Pick<Unit, 'from' | 'to'>[]): TimeWindow {
  return { from: new Date(batch[0]?.from ?? 0), to: new Date(batch.at(-1)?.to ?? 0) };
}

/** How a batch is to be worked out. */
export interface Allowance {
  /** Whether another batch is worked out at the same time. */
  readonly isShared: boolean;
  /** Whether it cannot be split, and so gets all memory if it needs that. */
  readonly isSmallest: boolean;
}

/**
 * Works on several batches at once, and starts no more after a failure. How much memory a batch needs depends on how many
 * different addresses it has. Once one has run out, it and all the rest are done in smaller parts.
 */
export async function forEachBatch<T>(
  batches: readonly (readonly T[])[],
  work: (batch: readonly T[], allowance: Allowance) => Promise<void>,
): Promise<void> {
  const queue = [...batches];
  let maxUnits = Infinity;
  let hasFailed = false;
  async function worker(): Promise<void> {
    for (let next = queue.shift(); next !== undefined && !hasFailed; next = queue.shift()) {
      const batch = next.slice(0, maxUnits);
      if (next.length > batch.length) queue.unshift(next.slice(batch.length));
      try {
        await work(batch, { isShared: batches.length > 1, isSmallest: batch.length <= 1 });
      } catch (error) {
        hasFailed ||= batch.length <= 1 || !isOutOfMemory(error);
        if (hasFailed) throw error;
        maxUnits = Math.min(maxUnits, Math.ceil(batch.length / SPLIT_INTO));
        queue.unshift(batch);
      }
    }
  }
  await settle(Array.from({ length: QUERIES_AT_ONCE }, worker));
}
