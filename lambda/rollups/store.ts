// Each attempt at a unit writes a folder of its own, dt=DAY/UNIT-TIME-RANDOM/hour=HH/. An empty object marks it as
// whole, and only then do the partitions move there. So a reader sees one attempt's rows of an hour, and all of them.
import { randomBytes } from 'node:crypto';
import type { Glue, Table } from '@aws-sdk/client-glue';
import { HOUR_MS } from '../../lib/core/window';
import { nameOf } from '../shared/error-name';
import type { Objects } from './objects';
import type { Inputs } from './sources';
import { dateOf, unitName, type Unit } from './units';

/** Longer than any query runs, whether it reads a folder or writes it. */
const GRACE_MS = 2 * HOUR_MS;

export interface Attempt {
  readonly folder: string;
  readonly unit: string;
  readonly started: number;
  readonly urls: string[];
  /** Absent unless it is whole. */
  done?: Mark;
}

/** What an attempt was worked out from: the digests of its `Inputs`, and how many files those had. */
interface Mark {
  readonly digest: string;
  readonly own: number;
  readonly before: number;
  readonly folders: string | undefined;
}

/** The last attempt at a unit that is whole. */
export function currentOf(attempts: readonly Attempt[], unit: string): Attempt | undefined {
  return attempts.findLast((attempt) => attempt.unit === unit && attempt.done);
}

/** By the hour of the day. */
type Folders = ReadonlyMap<string, string>;

function foldersOf(attempts: readonly Attempt[]): Folders {
  const folders = new Map<string, string>();
  for (const { folder, urls } of attempts.filter((attempt) => attempt === currentOf(attempts, attempt.unit)))
    for (const url of urls) {
      const [below, hour] = /^hour=(\d\d)\//.exec(url.slice(folder.length)) ?? [];
      if (hour) folders.set(hour, `${folder}${below ?? ''}`);
    }
  return folders;
}

function differing(a: Folders, b: Folders): string[] {
  return [...new Set([...a.keys(), ...b.keys()])].filter((hour) => a.get(hour) !== b.get(hour));
}

/** A rollup's folders, and its partitions in Glue. The folders are the record: the partitions are made to follow them. */
export class Store {
  private readonly location: string;
  private readonly name: { DatabaseName: string | undefined; TableName: string | undefined };

  constructor(
    private readonly objects: Objects,
    private readonly glue: Glue,
    private readonly table: Table,
  ) {
    this.location = table.StorageDescriptor?.Location ?? '';
    this.name = { DatabaseName: table.DatabaseName, TableName: table.Name };
  }

  /** The days that have any folder. */
  async days(): Promise<number[]> {
    const { folders } = await this.objects.list(this.location, '/');
    return folders
      .map((folder) => Date.parse(/dt=([\d-]{10})\/$/.exec(folder)?.[1] ?? ''))
      .filter((day) => day >= 0);
  }

  /** Oldest first. */
  async attemptsOf(day: number): Promise<Attempt[]> {
    const attempts = new Map<string, Attempt>();
    for (const { url } of (await this.objects.list(`${this.location}dt=${dateOf(day)}/`)).objects) {
      const [, folder, unit = '', started, rest = ''] = /^(.*\/(\w+)-(\d+)-[\da-f]+\/)(.*)$/.exec(url) ?? [];
      if (folder === undefined) continue;
      const attempt: Attempt = attempts.get(folder) ?? { folder, unit, started: Number(started), urls: [] };
      attempts.set(folder, attempt);
      attempt.urls.push(url);
      const [, digest, own, before, folders] = /^_done-(\w+)-(\d+)-(\d+)(?:-(\w+))?$/.exec(rest) ?? [];
      if (digest) attempt.done = { digest, own: Number(own), before: Number(before), folders };
    }
    return [...attempts.values()].sort((a, b) => a.started - b.started || a.folder.localeCompare(b.folder));
  }

  newFolder(unit: Unit, now: number): string {
    return `${this.location}dt=${dateOf(unit.from)}/${unitName(unit)}-${now}-${randomBytes(6).toString('hex')}/`;
  }

  /** @param written What Athena says that it wrote. Anything else there is left over from a try of its own that failed. */
  async markWhole(
    folder: string,
    { digest, own, before, folders }: Inputs,
    written: readonly string[] | undefined,
  ): Promise<void> {
    const found = (await this.objects.list(folder)).objects.map(({ url }) => url);
    const lost = written?.find((url) => !found.includes(url));
    if (lost !== undefined) throw new Error(`Athena lists ${lost} as written, and it is not there.`);
    if (written) await this.objects.remove(found.filter((url) => !written.includes(url)));
    await this.objects.write(`${folder}_done-${digest}-${own.length}-${before.length}-${folders}`, '');
  }

  /** Points each of a day's partitions at its current folder, with one call for each. Returns whether any had to move. */
  async publish(day: number, attempts: readonly Attempt[]): Promise<boolean> {
    const registered = await this.locationsOf(dateOf(day));
    if (differing(foldersOf(attempts), registered).length === 0) return false;
    // Another run may have stored an hour since `attempts` were listed, and its partition must not be taken for a stray.
    await this.moveAll(day, foldersOf(await this.attemptsOf(day)), registered);
    return true;
  }

  /** Deletes a day's partitions. */
  async withdraw(day: number): Promise<void> {
    await this.moveAll(day, new Map(), await this.locationsOf(dateOf(day)));
  }

  private async moveAll(day: number, wanted: Folders, registered: Folders): Promise<void> {
    for (const hour of differing(wanted, registered))
      await this.move([dateOf(day), hour], registered.has(hour), wanted.get(hour)).catch((error: unknown) => {
        // Another run got there first. Should it have chosen an older folder, the next run mends that.
        if (
          !['AlreadyExistsException', 'EntityNotFoundException', 'ConcurrentModificationException'].includes(
            nameOf(error),
          )
        )
          throw error;
      });
  }

  /** Deletes the attempts that nothing can be reading or writing. Call it only when the partitions have not just moved. */
  async tidy(attempts: readonly Attempt[], now: number): Promise<void> {
    const isOld = ({ started }: Attempt): boolean => started < now - GRACE_MS;
    const spent = attempts.filter((attempt) => {
      const current = currentOf(attempts, attempt.unit);
      return (
        attempt !== current && isOld(attempt) && (!attempt.done || (current !== undefined && isOld(current)))
      );
    });
    await this.remove(spent);
  }

  /** The marks go first, so that a folder which is half deleted is never taken to be whole. */
  async remove(attempts: readonly Attempt[]): Promise<void> {
    const urls = attempts.flatMap((attempt) => attempt.urls);
    const isMark = (url: string): boolean => url.includes('/_done-');
    await this.objects.remove(urls.filter(isMark));
    await this.objects.remove(urls.filter((url) => !isMark(url)));
  }

  private async locationsOf(dt: string): Promise<Folders> {
    const locations = new Map<string, string>();
    let NextToken: string | undefined;
    do {
      const page = await this.glue.getPartitions({
        ...this.name,
        Expression: `dt = '${dt}'`,
        ExcludeColumnSchema: true,
        NextToken,
      });
      for (const { Values = [], StorageDescriptor } of page.Partitions ?? [])
        locations.set(Values[1] ?? '', (StorageDescriptor?.Location ?? '').replace(/\/?$/, '/'));
      NextToken = page.NextToken;
    } while (NextToken);
    return locations;
  }

  private async move(Values: string[], exists: boolean, Location: string | undefined): Promise<void> {
    const PartitionInput = { Values, StorageDescriptor: { ...this.table.StorageDescriptor, Location } };
    if (Location === undefined) await this.glue.deletePartition({ ...this.name, PartitionValues: Values });
    else if (exists)
      await this.glue.updatePartition({ ...this.name, PartitionValueList: Values, PartitionInput });
    else await this.glue.createPartition({ ...this.name, PartitionInput });
  }
}
