import type { Rollup } from '../assembly/rollups';
import type { TimeWindow } from '../core/window';
import type { QueryAccess } from './lake-access';

/** A row of a rollup's saved query for coverage. */
type CoverageRow = Readonly<Record<string, unknown>>;

const STATES: Partial<Record<string, string>> = {
  missing: 'lacks hours',
  stale: 'is out of date for hours',
  backfilling: 'may lack hours or be out of date',
  dropped: 'has no hours',
  unchecked: 'may lack hours',
};

/** Undefined for the row of what is stored. */
export function describeGap(
  table: string,
  { state, first_hour: first, last_hour: last, cause }: CoverageRow,
): string | undefined {
  const what = STATES[String(state)];
  return what && `${table} ${what} from ${String(first)}:00 to ${String(last)}:59 UTC. ${String(cause)}`;
}

/** Asks a lake what a rollup lacks in a period, or without one in the last 24 hours. */
export async function gapsOf(
  lake: QueryAccess,
  { table, coverage }: Rollup,
  window: TimeWindow | undefined,
): Promise<{ state: string; message: string }[]> {
  const gaps: { state: string; message: string }[] = [];
  if (coverage === undefined) return gaps;
  // Its last part counts the stored hours, which would read the table.
  const sql = coverage.sql.slice(0, coverage.sql.lastIndexOf('UNION ALL'));
  await lake.query(sql, window, async ({ columns, rows }) => {
    for await (const batch of rows)
      for (const values of batch) {
        const row: CoverageRow = Object.fromEntries(columns.map(({ name }, index) => [name, values[index]]));
        const message = describeGap(table.name, row);
        if (message) gaps.push({ state: String(row.state), message });
      }
  });
  return gaps;
}
