// The local lake's rollups. An index file stands for Glue's partitions: it names each hour's files, and is replaced whole.
import { createHash, randomBytes } from 'node:crypto';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { splitS3Url } from '../../assembly/estate';
import type { Rollup } from '../../assembly/rollups';
import { filesBelow, move, remove, withFolder, writeJsonFile } from '../../core/disk';
import type { Messages } from '../../core/messages';
import { qualified } from '../../core/quoting';
import { STATUS_FILE, selectList, statusLines } from '../../core/rollups';
import { HOUR_MS, type TimeWindow } from '../../core/window';
import type { LakeFolder } from '../lake-folder';
import { batchesOf, forEachBatch, unitsOf, windowOf, type Allowance, type Unit } from './batches';
import { listObjects, readRollupIndex, rollupIndexFile, within, type RollupIndex } from './objects';

/** Nothing is scheduled locally, so no run is ever overdue. */
const NEVER = Date.UTC(9999, 0);

interface DigestedUnit extends Unit {
  /** It changes when the result may. */
  readonly digest: string;
}

/** Writes a query's rows for a period below a folder, as `dt=…/hour=…/FILE`. */
export type WriteRows = (
  sql: string,
  window: TimeWindow,
  folder: string,
  allowance: Allowance,
) => Promise<void>;

/** Works out the hours whose logs, lookups or SQL have changed, and drops those whose logs are gone. */
export async function catchUp(
  folder: LakeFolder,
  rollup: Rollup,
  messages: Messages,
  write: WriteRows,
): Promise<void> {
  const isCurrent = (units: readonly DigestedUnit[], index: RollupIndex): boolean =>
    units.length === Object.keys(index).length &&
    units.every(({ from, digest }) => index[from]?.digest === digest);
  if (
    listObjects(folder, rollup.status).length > 0 &&
    isCurrent(digestedUnits(folder, rollup), readRollupIndex(folder, rollup.table))
  )
    return;

  await folder.exclusively(messages, async () => {
    const units = digestedUnits(folder, rollup);
    const earlier = readRollupIndex(folder, rollup.table);
    const index: RollupIndex = Object.fromEntries(
      units.flatMap(({ from }) => (earlier[from] ? [[from, earlier[from]]] : [])),
    );
    const batches = batchesOf(units, ({ from, digest }) => index[from]?.digest !== digest);
    let done = 0;
    await forEachBatch(batches, async (batch, allowance) => {
      messages.progress(`Rolling up: ${Math.floor((100 * done) / batches.flat().length)}%`);
      const scratch = folder.stage();
      try {
        await write(rowsOf(rollup), windowOf(batch), scratch, allowance);
        // Nothing is awaited between these two, or another batch would delete the files that the index lacks yet.
        Object.assign(index, store(folder, rollup, batch, scratch));
        publish(folder, rollup, index);
        done += batch.length;
      } finally {
        remove(scratch);
      }
    });
    if (batches.length === 0) publish(folder, rollup, index);
  });
}

function digestedUnits(folder: LakeFolder, { source, lookup, joins, views, table }: Rollup): DigestedUnit[] {
  const units = unitsOf(folder, source);
  const files = new Map(units.map((unit) => [unit.from, unit.files]));
  // A snapshot that is loaded again with another time keeps its name.
  const lookups = listObjects(folder, lookup).map(({ key, path }) => [
    key,
    statSync(path, { throwIfNoEntry: false })?.mtimeMs,
  ]);
  const joined = joins ? listObjects(folder, joins.table) : [];
  const joinedBy = ({ from, to }: Unit): string[] => {
    const window = { from: new Date(from - (joins?.hoursBefore ?? 0) * HOUR_MS), to: new Date(to) };
    return joined.filter((object) => within(object, window)).map(({ key }) => key);
  };
  const digestOf = (value: unknown): string =>
    createHash('sha256').update(JSON.stringify(value)).digest('hex');
  const shared = digestOf([views.map(({ sql }) => sql), table.columns, lookups]);
  return units.map((unit) => {
    const before = files.get(unit.from - (unit.to - unit.from));
    return { ...unit, digest: digestOf([shared, before, unit.files, files.get(unit.to), ...joinedBy(unit)]) };
  });
}

function rowsOf({ table, view }: Rollup): string {
  const columns = selectList([...table.columns, ...table.partitionKeys].map(({ name }) => name));
  return `SELECT ${columns} FROM ${qualified(view.database, view.name)}`;
}

/** Moves a batch's files into the lake under new names, where no reader looks until the index has them. */
function store(
  folder: LakeFolder,
  { table }: Rollup,
  batch: readonly DigestedUnit[],
  scratch: string,
): RollupIndex {
  const written = filesBelow(scratch).map((file) => {
    const [hourFolder, dt = '', hour = ''] = /^dt=(.*)\/hour=(.*)\//.exec(file) ?? [];
    const key = `${splitS3Url(table.location).key}${hourFolder ?? ''}${randomBytes(8).toString('hex')}.parquet`;
    move(join(scratch, file), folder.path('data', key));
    return { key, time: Date.parse(`${dt}T${hour}:00Z`) };
  });
  const keysOf = ({ from, to }: Unit): string[] =>
    written.filter(({ time }) => time >= from && time < to).map(({ key }) => key);
  return Object.fromEntries(batch.map((unit) => [unit.from, { digest: unit.digest, keys: keysOf(unit) }]));
}

/** Replaces the index, and then deletes the files that it does not name, those of a killed process too. */
function publish(folder: LakeFolder, { table, status }: Rollup, index: RollupIndex): void {
  const staged = folder.stage();
  writeJsonFile(join(staged, rollupIndexFile(table)), index);
  const statusFile = join(staged, 'data', splitS3Url(status.location).key, STATUS_FILE);
  writeFileSync(withFolder(statusFile), statusLines([{ state: 'checked', from: Date.now(), to: NEVER }]));
  folder.commit(staged);

  const location = splitS3Url(table.location).key;
  const named = new Set(Object.values(index).flatMap((unit) => unit?.keys ?? []));
  for (const file of filesBelow(folder.path('data', location)))
    if (!named.has(location + file)) remove(folder.path('data', location, file));
}
