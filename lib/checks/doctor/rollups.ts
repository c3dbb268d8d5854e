import type { Table } from '../../assembly/glue-tables';
import { rollupsOf } from '../../assembly/rollups';
import type { LakeAccess } from '../../backends/lake-access';
import { gapsOf } from '../../backends/rollup-coverage';
import { ALL_TIME } from '../../core/window';
import { ok, problem, type Finding } from '../finding';

/** Whether the rollups of a table have every hour. The local lake catches up in order to answer. */
export async function checkRollups(lake: LakeAccess, table: Table): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const rollup of rollupsOf(lake.estate).filter(({ source }) => source === table)) {
    const gaps = (await gapsOf(lake, rollup, ALL_TIME)).filter(({ state }) => state !== 'dropped');
    if (gaps.length === 0) findings.push(ok(`${rollup.table.name} is up to date with the logs.`));
    for (const { state, message } of gaps)
      findings.push(
        state === 'backfilling'
          ? { status: 'warning', message, fix: `Wait, or for those hours query ${rollup.view.name}.` }
          : problem(
              message,
              'Read the log of the function that writes the rollups, and "Rollups behind" in the runbook.',
            ),
      );
  }
  return findings;
}
