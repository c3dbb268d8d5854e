// Finds flow log files that are worth looking into: one of each flow log, from the first day and from each month's last two.
import { isHidden, type ObjectStore, type StoredFile } from '../../../backends/object-store';
import { FlowlakeError } from '../../../core/errors';
import { ACCOUNT_PATTERN } from '../../../core/names';
import { grouped } from '../../../core/words';
import { readUrl } from './layout';

/** What a file's key says. */
export interface Sample {
  readonly file: StoredFile;
  readonly bucket: string;
  readonly prefix: string;
  readonly organizationFolder: string | undefined;
  readonly account: string;
  readonly region: string;
  readonly day: string;
  readonly isHive: boolean;
  readonly isHourly: boolean;
  readonly flowLogId: string;
}

const FLOW_LOG_IN_NAME = /_(fl-[0-9a-f]+)_/;

/** How deep below the given folder the logs may begin, and how many folders are looked into in order to find them. */
const MAX_DEPTH = 8;
const MAX_LISTINGS = 5000;

/** The newest folder may be minutes old, and have the files of only some flow logs. */
const NEWEST = 2;

export function readKey(file: StoredFile): Sample | undefined {
  const parts = readUrl(file.url);
  if (parts?.fileName === undefined || file.size === 0) return undefined;
  const flowLogId = FLOW_LOG_IN_NAME.exec(parts.fileName)?.[1];
  if (flowLogId === undefined) return undefined;
  const { bucket, prefix, organizationFolder, account = '', region = '', day = '' } = parts;
  return {
    file,
    bucket,
    prefix,
    organizationFolder,
    account,
    region,
    day,
    isHive: parts.isHive === true,
    isHourly: parts.isHourly === true,
    flowLogId,
  };
}

/**
 * The newest file of each flow log in each layout, with the day of its oldest. A flow log's format never changes, but
 * the bucket's key may have, and old files may be archived.
 */
export function onePerFlowLog(files: readonly StoredFile[]): Sample[] {
  const samples = files.flatMap((file) => readKey(file) ?? []).sort((a, b) => b.day.localeCompare(a.day));
  const newest = new Map<string, Sample>();
  for (const sample of samples) {
    const { bucket, prefix, account, region, isHive, isHourly, flowLogId, day } = sample;
    const place = JSON.stringify([bucket, prefix, account, region, isHive, isHourly, flowLogId]);
    newest.set(place, { ...(newest.get(place) ?? sample), day });
  }
  return withPlaceholders([...newest.values()]);
}

/** A prefix may be each account's or region's own, or merely have such a name. It is read in the way that gives fewer prefixes. */
function withPlaceholders(samples: Sample[]): Sample[] {
  const count = (all: readonly Sample[]): number => new Set(all.map(({ prefix }) => prefix)).size;
  return (['account', 'region'] as const).reduce((before, key) => {
    const after = before.map((sample) => ({
      ...sample,
      prefix: sample.prefix.replaceAll(sample[key], `{${key}}`),
    }));
    return count(after) <= count(before) ? after : before;
  }, samples);
}

/** Walks a bucket without listing all of it. */
export async function sampleFiles(store: ObjectStore, root: string): Promise<StoredFile[]> {
  const files: StoredFile[] = [];
  let listings = 0;
  const list = async (folder: string): Promise<{ folders: string[]; files: StoredFile[] }> => {
    const found = await store.list(folder);
    return { ...found, folders: found.folders.filter((below) => !isHidden(below)) };
  };

  async function sampleDay(day: string): Promise<void> {
    const found = await list(day);
    for (const file of found.files) files.push(file);
    for (const hour of found.folders.slice(-NEWEST)) await sampleDay(hour);
  }

  async function sampleRegion(region: string): Promise<void> {
    let isFirst = true;
    for (const year of (await list(region)).folders)
      for (const month of (await list(year)).folders) {
        const { folders: days } = await list(month);
        for (const day of new Set([...days.slice(0, isFirst ? 1 : 0), ...days.slice(-NEWEST)]))
          await sampleDay(day);
        isFirst = false;
      }
  }

  async function search(folder: string, depth: number): Promise<void> {
    if (++listings > MAX_LISTINGS)
      throw new FlowlakeError(
        `${root} has more than ${grouped(MAX_LISTINGS)} folders. Name the one that holds the logs.`,
      );
    const { folders } = await list(folder);
    const isService = (url: string): boolean => /\/AWSLogs\/.*[/=]vpcflowlogs\/$/.test(url);
    const isAccount = new RegExp(`/AWSLogs/(o-\\w+/)?(aws-account-id=)?${ACCOUNT_PATTERN}/$`).test(folder);
    for (const below of folders) {
      if (isService(folder)) await sampleRegion(below);
      else if (isAccount ? isService(below) : depth < MAX_DEPTH) await search(below, depth + 1);
    }
  }

  await search(root, 0);
  return files;
}
