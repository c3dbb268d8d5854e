// A rollup stores a slow view's rows hour by hour. This is what the deployed function and the local lake share.
import { identifier } from './quoting';
import type { Column } from './table';

/** The metadata of a table that holds a rollup, and the event of the function that fills it. All are in one database. */
export interface RollupSettings {
  readonly database: string;
  /** The table of stored rows, partitioned by `dt` and `hour`. */
  readonly table: string;
  /** The view whose rows are stored, and then the views that it reads. */
  readonly views: readonly string[];
  /** The table of logs that the view is worked out from. */
  readonly source: string;
  /** A table, filed by month, in which the view looks things up. Its rows are JSON with a `first_seen`. */
  readonly lookup: string;
  /** A further table of logs that the view reads, and how many of its earlier hours bear on an hour. */
  readonly joins?: { readonly table: string; readonly hoursBefore: number };
  /** The table that says which hours are not stored as they should be. */
  readonly status: string;
  /** The saved query that puts that in terms of a period. */
  readonly coverageQuery: string;
  readonly retentionDays?: number;
  /** After how many days the rows of `lookup` and `joins` expire. */
  readonly lookupRetentionDays?: number;
}

/** Below the work bucket. No table can have this name, so the local lake keeps rollups under the same keys. */
export const ROLLUP_FOLDER = 'hourly-rollups/';

export const STATUS_FILE = 'status.json';

/** How often the function runs. */
export const RUN_MINUTES = 10;

/** How many times the workgroup's limit for one query may be scanned in a day: for older hours, and again for recent ones. */
export const DAILY_SCAN_LIMITS = 4;

export const STATUS_COLUMNS: readonly Column[] = [
  {
    name: 'state',
    type: 'string',
    comment: 'missing, stale, backfilling, dropped, or for the last run, checked',
  },
  { name: 'from_time', type: 'timestamp', comment: 'For checked: when that run began' },
  { name: 'to_time', type: 'timestamp', comment: 'For checked: by when the next is due' },
  { name: 'cause', type: 'string' },
];

/** A time that is not stored as it should be, in Unix milliseconds. */
export interface Status {
  readonly state: 'missing' | 'stale' | 'backfilling' | 'dropped' | 'checked';
  readonly from: number;
  readonly to: number;
  readonly cause?: string;
}

export function statusLines(rows: readonly Status[]): string {
  const timestamp = (time: number): string => new Date(time).toISOString().slice(0, 19).replace('T', ' ');
  return rows
    .map(({ state, from, to, cause }) => ({
      state,
      from_time: timestamp(from),
      to_time: timestamp(to),
      cause,
    }))
    .map((row) => `${JSON.stringify(row)}\n`)
    .join('');
}

export function selectList(columns: readonly string[]): string {
  return columns.map((name) => identifier(name)).join(', ');
}
