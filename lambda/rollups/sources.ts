import { createHash } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import type { Table } from '@aws-sdk/client-glue';
import pLimit from 'p-limit';
import { fillTemplate, partitionOf } from '../../lib/core/folders';
import { readProjection } from '../../lib/core/projection';
import { HOUR_MS } from '../../lib/core/window';
import type { Listed, Objects } from './objects';
import { dateOf, dayOf, keysOf, neighbour, type Unit } from './units';

const MINUTE_MS = 60_000;
const LISTINGS_AT_ONCE = 16;

/** How much of the next hour bears on this one, and how long after its end an hour has most likely got all its files. */
const OVERLAP_MS = 15 * MINUTE_MS;
const SETTLING_MS = 30 * MINUTE_MS;

/** What a unit would be worked out from now. */
export interface Inputs {
  /** It changes when the result may. */
  readonly digest: string;
  /** Stands for the accounts and regions whose files these are. */
  readonly folders: string;
  readonly own: readonly Listed[];
  readonly before: readonly Listed[];
}

export function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 24);
}

/** The files of a table of logs and of its lookup table, as one run finds them. */
export class Sources {
  readonly isHourly: boolean;
  /** The start of the first year that the table projects. */
  readonly since: number;
  /** A digest of `templates`. */
  readonly folders: string;
  /** The location template of each account and region. */
  private readonly templates: readonly string[];
  private readonly limit = pLimit(LISTINGS_AT_ONCE);
  private readonly days = new Map<number, Promise<Map<number, Listed[]>>>();
  private readonly months = new Map<string, Promise<string[]>>();
  private readonly sightings = new Map<string, Promise<number[]>>();
  private lookupFiles: Promise<Listed[]> | undefined;

  /** @param definition Stands for the SQL of the views, and the columns that they read and give. */
  constructor(
    private readonly objects: Objects,
    private readonly logs: Table,
    private readonly lookup: Table,
    private readonly definition: string,
  ) {
    const parameters = logs.Parameters ?? {};
    const keys = (logs.PartitionKeys ?? []).map(({ Name = '' }) => Name);
    this.isHourly = keys.includes('hour');
    this.since = Date.UTC(parseInt(parameters['projection.year.range'] ?? ''));
    this.templates = keys.reduce(
      (templates, key) => {
        const projection = readProjection(key, parameters);
        if (projection?.type !== 'enum') return templates;
        return templates.flatMap((template) =>
          projection.values.map((value) => fillTemplate(template, { [key]: value })),
        );
      },
      [parameters['storage.location.template'] ?? ''],
    );
    this.folders = digestOf(this.templates.toSorted());
  }

  /**
   * While the next unit is still filling, only its first files count. Otherwise each of its files would have
   * this unit worked out again.
   */
  async inputsOf(unit: Unit, now: number): Promise<Inputs> {
    const { folders } = this;
    const own = await this.filesOf(unit);
    if (own.length === 0) return { digest: '', folders, own, before: [] };
    const before = await this.filesOf(neighbour(unit, -1));
    const next = neighbour(unit, 1);
    const isSettled = now >= next.to + SETTLING_MS;
    const after = (await this.filesOf(next)).filter(
      (file) => isSettled || !(timeInName(file) >= unit.to + OVERLAP_MS),
    );
    const files = [...before, ...own, ...after].map(({ url, tag }) => url + tag).sort();
    return { digest: digestOf([this.definition, await this.lookupState(unit), files]), folders, own, before };
  }

  /** Frees the listings of the days after this one. */
  forgetAfter(day: number): void {
    for (const known of this.days.keys()) if (known > day) this.days.delete(known);
  }

  private async filesOf({ from }: Unit): Promise<Listed[]> {
    const day = dayOf(from);
    const byUnit = await remembered(this.days, day, async () => this.byUnit(day, await this.listDay(day)));
    return byUnit.get(from) ?? [];
  }

  /** A day's files by the start of their unit. */
  private byUnit(day: number, files: Listed[]): Map<number, Listed[]> {
    if (!this.isHourly) return new Map([[day, files]]);
    const template = this.logs.Parameters?.['storage.location.template'] ?? '';
    const groups = new Map<number, Listed[]>();
    for (const file of files) {
      const from = day + Number(partitionOf(template, file.url)?.hour) * HOUR_MS;
      remembered(groups, from, () => []).push(file);
    }
    return groups;
  }

  private async listDay(day: number): Promise<Listed[]> {
    const folderUpTo = (template: string, key: string): string =>
      fillTemplate(template.slice(0, template.indexOf('/', template.indexOf(`\${${key}}`)) + 1), keysOf(day));
    const listings = this.templates.map(async (template) => {
      // One listing of a month spares those of its empty days.
      const month = folderUpTo(template, 'month');
      const days = await remembered(
        this.months,
        month,
        async () => (await this.limit(() => this.objects.list(month, '/'))).folders,
      );
      const folder = folderUpTo(template, 'day');
      return days.includes(folder) ? (await this.limit(() => this.objects.list(folder))).objects : [];
    });
    return (await Promise.all(listings)).flat().filter(({ url }) => /\/[^._/][^/]*$/.test(url));
  }

  /**
   * How many rows each file of the lookup's nearest month had by an hour after the unit, or else in its first snapshot.
   * Rows are only ever added, so this changes with what was seen near the unit, and not with each later snapshot.
   * An account or region whose files begin in a later month counts with its first snapshot too.
   */
  private async lookupState(unit: Unit): Promise<unknown> {
    const location = this.lookup.StorageDescriptor?.Location ?? '';
    const files = await (this.lookupFiles ??= this.objects.list(location).then(({ objects }) => objects));
    const monthOf = ({ url }: Listed): string => /dt=(\d{4}-\d\d)\//.exec(url)?.[1] ?? '';
    const months = files.map(monthOf).filter(Boolean).sort();
    const nearest = months.findLast((month) => month <= dateOf(unit.from)) ?? months[0] ?? '';
    const until = unit.to + HOUR_MS;
    const nameOf = ({ url }: Listed): string => url.slice(url.lastIndexOf('/'));
    // S3 lists the months in order.
    const firsts = new Map(files.toReversed().map((file) => [nameOf(file), file]));
    const counts = files
      .filter(
        (file) => monthOf(file) === nearest || (monthOf(file) > nearest && firsts.get(nameOf(file)) === file),
      )
      .map(async ({ url }) => {
        const times = await remembered(this.sightings, url, () => this.limit(() => this.firstSightings(url)));
        return [url, times.filter((time) => time <= until || time === times[0]).length];
      });
    return Promise.all(counts);
  }

  private async firstSightings(url: string): Promise<number[]> {
    const bytes = await this.objects.read(url);
    const text = bytes && url.endsWith('.gz') ? gunzipSync(bytes) : bytes;
    const times = (text?.toString() ?? '').matchAll(/"first_seen":"([^"]*)"/g);
    return Array.from(times, ([, time = '']) => Date.parse(`${time.replace(' ', 'T')}Z`)).sort(
      (a, b) => a - b,
    );
  }
}

/** The start of a file's five minutes, by the name that AWS gives it. NaN for any other name. */
function timeInName({ url }: Listed): number {
  const [, year, month, day, hour, minute] = /_(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)Z[^/]*$/.exec(url) ?? [];
  return Date.UTC(Number(year), Number(month) - 1, Number(day), Number(hour), Number(minute));
}

function remembered<K, V>(known: Map<K, V>, key: K, find: () => V): V {
  const value = known.get(key) ?? find();
  known.set(key, value);
  return value;
}
