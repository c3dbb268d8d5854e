import { appendFileSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rollupsReadBy } from '../../lib/assembly/rollups';
import {
  HEADER,
  ROWS,
  WHOLE_DAY,
  bareCopy,
  clientsDay,
  csv,
  freshLake,
  load,
  networkDay,
  timeQuery,
  type Day,
} from './flow-log-data';
import { flowlake, report, reportRatio, type Run } from './measure';

const PERIOD = ['--from', '2025-03-01', '--to', '2025-03-01'];

const described = ({ seconds, megabytes }: Run) => `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;

export const rollups = (work: string) => compare(work, networkDay(), { rounds: 5, hasTargets: true });

/** Without rollups each query takes over a minute here, nearly all of it in the view, so one stands for the rest. */
export const manyClients = (work: string) =>
  compare(work, clientsDay(), { rounds: 1, hasTargets: false, slowOnes: ['top_talkers'] });

const reportOn = (work: string, lake: string[]) =>
  flowlake('report', '--out', join(work, 'report.html'), ...PERIOD, ...lake);

/** Loads a day into a new lake with rollups and one without. A shared machine changes speed, so each run follows its baseline. */
function round(work: string, folder: string) {
  for (const name of ['stored', 'live']) rmSync(join(work, name), { recursive: true, force: true });
  const stored = freshLake(work, 'stored', { rollups: true });
  const live = freshLake(work, 'live');
  return {
    stored,
    live,
    liveLoad: load(folder, ROWS, live.args),
    liveReport: reportOn(work, live.args),
    bare: bareCopy(work, csv(`${folder}/*.gz`)),
    storedLoad: load(folder, ROWS, stored.args),
    storedReport: reportOn(work, stored.args),
  };
}

async function compare(
  work: string,
  { folder, files }: Day,
  { rounds, hasTargets, slowOnes }: { rounds: number; hasTargets: boolean; slowOnes?: readonly string[] },
) {
  const target = (text: string, met: boolean): [string, boolean] | undefined =>
    hasTargets ? [text, met] : undefined;
  const runs = Array.from({ length: rounds }, () => round(work, folder));
  for (const [what, run, baseline, atMost] of [
    ['load against a bare DuckDB COPY, with the rollup', 'storedLoad', 'bare', 2],
    ['load against a bare DuckDB COPY, without it', 'liveLoad', 'bare', 2],
    ["report against that lake's load, with rollups", 'storedReport', 'storedLoad', 0.25],
    ["report against that lake's load, without", 'liveReport', 'liveLoad', 1],
  ] as const)
    reportRatio(
      what,
      runs.map((times) => [times[run], times[baseline]]),
      hasTargets ? atMost : undefined,
    );

  const [{ stored, live }] = runs;
  const { estate } = stored.open();
  const text = files.reduce((sum, file) => sum + statSync(file).size, 0);
  // The query on coverage is about the rollups themselves, and has no answer without them.
  const onTraffic = estate.queries.filter((query) =>
    rollupsReadBy(estate, query.sql).some(({ coverage }) => coverage !== query),
  );
  for (const { name, sql } of onTraffic) {
    const fast = await timeQuery(stored.open(), sql, WHOLE_DAY);
    if (name === 'top_talkers')
      report(
        'The bytes that top_talkers reads, against the gzipped text',
        `${(fast.bytes / 1e6).toFixed(2)} MB of ${(text / 1e6).toFixed(0)}: ${(text / fast.bytes).toFixed(0)} times fewer`,
        target('at least 50 times', text / fast.bytes >= 50),
      );
    if (slowOnes?.includes(name) === false) {
      report(`${name} with rollups`, `${fast.seconds.toFixed(2)} s`);
      continue;
    }
    // The queries on weeks of history are saved only with rollups, and run as they are without.
    const without = live.open().estate.queries.find((query) => query.name === name)?.sql ?? sql;
    const slow = await timeQuery(live.open(), without, WHOLE_DAY, 1);
    if (fast.answer !== slow.answer) throw new Error(`${name} has another answer with rollups`);
    const ratio = slow.seconds / fast.seconds;
    report(
      `${name} with rollups against without`,
      `${fast.seconds.toFixed(2)} s against ${slow.seconds.toFixed(1)} s: ${ratio.toFixed(0)} times faster`,
      target('at least 20 times', ratio >= 20),
    );
  }
}

/** The day ten times over in a single file, so that nothing but streaming keeps memory down. */
export function fiftyMillion(work: string) {
  const file = join(work, 'large.log.gz');
  writeFileSync(file, HEADER);
  for (let copy = 0; copy < 10; copy++)
    for (const hour of networkDay().files) appendFileSync(file, readFileSync(hour).subarray(HEADER.length));
  const bare = bareCopy(work, csv(file));

  for (const rollups of [true, false]) {
    const how = rollups ? 'with rollups' : 'without rollups';
    const { args } = freshLake(work, `large-${rollups}`, { rollups });
    const loaded = load(file, 10 * ROWS, args);
    reportRatio(
      `load of 50M rows in one gzipped file against a bare DuckDB COPY, ${how}`,
      [[loaded, bare]],
      undefined,
    );
    for (const [what, run] of [
      ['load', loaded],
      ['report', reportOn(work, args)],
      ['top_talkers', flowlake('query', '--saved', 'top_talkers', ...PERIOD, ...args)],
    ] as const)
      report(`${what} on 50M rows, ${how}`, described(run), ['under 1 GB', run.megabytes < 1000]);
  }
}
