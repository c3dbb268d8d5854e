import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { splitS3Url } from '../../assembly/estate';
import type { Table } from '../../assembly/glue-tables';
import { filesBelow, readJsonFile, withSlashes } from '../../core/disk';
import { partitionsBy } from '../../core/folders';
import { dayKeyOf } from '../../core/projection';
import { DAY_MS, HOUR_MS, type TimeWindow } from '../../core/window';
import { logDeliveryOf } from '../../datasets/kinds';
import type { LakeFolder } from '../lake-folder';

/** A file in the lake, under the key that it would have in S3. */
export interface StoredObject {
  readonly key: string;
  /** Absolute, with forward slashes. */
  readonly path: string;
  /** The hour that it holds, or the day or month if it is filed by that, in milliseconds. */
  readonly from: number;
  readonly to: number;
}

/** The folder that stands for the bucket: absolute, with forward slashes. */
export function dataRoot(folder: LakeFolder): string {
  return withSlashes(folder.path('data'));
}

/** For each stored hour or day, by its start: what it was worked out from, and its files. */
export type RollupIndex = Partial<
  Record<number, { readonly digest: string; readonly keys: readonly string[] }>
>;

/** From the lake's root. */
export function rollupIndexFile({ name }: Table): string {
  return join('rollups', `${name}.json`);
}

export function readRollupIndex(folder: LakeFolder, table: Table): RollupIndex {
  const file = join(folder.root, rollupIndexFile(table));
  const units = Object.entries(existsSync(file) ? (readJsonFile(file) as RollupIndex) : {});
  // An hour whose file has been deleted by hand is not stored.
  return Object.fromEntries(
    units.filter(([, unit]) => unit?.keys.every((key) => existsSync(folder.path('data', key)))),
  );
}

/** The objects in a table's partitions, skipping names that Athena skips. */
export function listObjects(folder: LakeFolder, table: Table): StoredObject[] {
  const location = splitS3Url(table.location).key;
  const partitionOf = partitionsBy(splitS3Url(table.locationTemplate).key);
  const data = dataRoot(folder);
  const delivery = logDeliveryOf(table);
  const dayKey = dayKeyOf(table);
  const keys = table.resource.metadata?.rollup
    ? Object.values(readRollupIndex(folder, table)).flatMap((unit) => unit?.keys ?? [])
    : filesBelow(folder.path('data', location)).map((file) => location + file);
  return keys.sort().flatMap((key) => {
    const values = partitionOf(key);
    if (values === undefined || /\/[._][^/]*$/.test(key)) return [];
    const times = dayKey === undefined ? values : { dt: values[dayKey]?.replaceAll('/', '-') };
    return { key, path: `${data}/${key}`, ...spanOf(times, delivery?.timeInName?.(key)) };
  });
}

/** @param time What the object's name says, in Unix seconds. It is finer than a daily folder. */
function spanOf(
  partition: Partial<Record<string, string>>,
  time: number | undefined,
): { from: number; to: number } {
  if (time !== undefined) {
    const from = Math.floor(time / 3600) * HOUR_MS;
    return { from, to: from + HOUR_MS };
  }
  const { dt, year, month, day, hour } = partition;
  if (dt === undefined && day === undefined)
    return { from: Date.UTC(Number(year), Number(month) - 1), to: Date.UTC(Number(year), Number(month)) };
  const from =
    Date.parse(`${`${dt ?? [year, month, day].join('-')}-01`.slice(0, 10)}T${hour ?? '00'}:00Z`) || 0;
  return { from, to: from + (hour === undefined ? DAY_MS : HOUR_MS) };
}

/** Whether any of an object's time lies in a period, if there is one. */
export function within(
  { from, to }: Pick<StoredObject, 'from' | 'to'>,
  window: TimeWindow | undefined,
): boolean {
  return window === undefined || (to > window.from.getTime() && from < window.to.getTime());
}
