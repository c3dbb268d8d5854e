import { literal } from './quoting';

export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;

/**
 * The bounds of a saved query's period, as they stand in its SQL. They are written out wherever they are
 * needed, because Athena prunes partitions by constants and not by values from a joined row.
 */
export const WINDOW_SQL = {
  from: "/* from */ current_timestamp - INTERVAL '24' HOUR",
  to: '/* to */ current_timestamp',
} as const;

/** Whole UTC hours: `from` is the first, and `to` is the end of the last. */
export interface TimeWindow {
  readonly from: Date;
  readonly to: Date;
}

export const ALL_TIME: TimeWindow = { from: new Date(0), to: new Date(Date.UTC(9999, 0)) };

/** The hours that `WINDOW_SQL` selects at `now`. */
export function defaultWindow(now: Date): TimeWindow {
  const hour = Math.floor(now.getTime() / HOUR_MS);
  return { from: new Date((hour - 24) * HOUR_MS), to: new Date((hour + 1) * HOUR_MS) };
}

/** A query's period, and before it the most days that the query reaches back from its start. */
export function reachOf(sql: string, { from, to }: TimeWindow): TimeWindow {
  const days = sql
    .split(`(${WINDOW_SQL.from})`)
    .map((rest) => Number(/^ - INTERVAL '(\d{1,4})' DAY/.exec(rest)?.[1] ?? 0));
  return { from: new Date(from.getTime() - Math.max(...days) * DAY_MS), to };
}

/** A saved query for another period. */
export function withWindow(sql: string, { from, to }: TimeWindow): string {
  const timestamp = (time: number): string =>
    `TIMESTAMP ${literal(new Date(time).toISOString().slice(0, 19).replace('T', ' '))}`;
  return sql
    .replaceAll(WINDOW_SQL.from, timestamp(from.getTime()))
    .replaceAll(WINDOW_SQL.to, timestamp(to.getTime() - 1000));
}

/** Whether text is a real day written as yyyy-MM-dd. */
export function isDay(text: string): boolean {
  const time = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : NaN;
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(text);
}
