import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readEstate } from '../../lib/assembly/estate';
import { findTable } from '../../lib/cli/find-table';
import { kindOf } from '../../lib/datasets/kinds';
import { bareCopy, hourAt } from './flow-log-data';
import { flowlake, report } from './measure';

const RUNS = 3;
const VPCS = { vpcs: ['vpc-00000000000000001'] };
const readJson = (files: string) => `read_json('${files}')`;

const CASES = [
  {
    what: 'ALB access logs',
    table: 'alb_access_logs',
    config: { albLogs: {} },
    rows: 2_400_000,
    bare: (files: string) =>
      `read_csv('${files}', delim = ' ', quote = '"', header = false, all_varchar = true)`,
  },
  {
    what: 'CloudTrail',
    table: 'cloudtrail_logs',
    config: { cloudTrail: {} },
    rows: 1_200_000,
    bare: (files: string) => `(SELECT unnest(Records, max_depth := 2) FROM ${readJson(files)})`,
  },
  {
    what: 'Resolver logs through Firehose',
    table: 'resolver_logs',
    config: { resolverLogs: VPCS },
    rows: 1_200_000,
    bare: readJson,
  },
  {
    what: 'Resolver logs as in a bucket',
    table: 'resolver_logs',
    config: { resolverLogs: { ...VPCS, existing: { bucket: 'logs' } } },
    rows: 1_200_000,
    bare: readJson,
  },
];

/** A day of each in 24 gzipped files, which have the same rows ten times over. Memory is compared with having them once. */
export function serviceLogs(work: string) {
  for (const [index, { what, table, config, rows, bare }] of CASES.entries()) {
    const prepare = (copies: number) => {
      const folder = join(work, `${index}-${copies}`);
      const input = join(folder, 'input');
      mkdirSync(input, { recursive: true });
      writeFileSync(join(folder, 'config.json'), JSON.stringify(config));
      const args = ['--lake', join(folder, 'lake'), '--config', join(folder, 'config.json')];
      flowlake('queries', ...args);
      const estate = readEstate(join(folder, 'lake', 'assembly'));
      const target = findTable(estate, table);
      const perHour = rows / 10 / 24;
      for (let hour = 0; hour < 24; hour++) {
        const chunks = kindOf(target).synthetic(estate, target, {
          rows: perHour,
          seed: hour,
          window: hourAt(hour),
          incidents: true,
        });
        const once = gzipSync([...chunks].join(''));
        writeFileSync(join(input, `${hour}.gz`), Buffer.concat(Array(copies).fill(once)));
      }
      return () => {
        const run = flowlake('load', table, input, '--json', '--replace', ...args);
        if (JSON.parse(run.stdout).stored !== 24 * perHour * copies)
          throw new Error(`${what}: ${run.stdout}`);
        return { ...run, input };
      };
    };
    const small = prepare(1)();
    const loadLarge = prepare(10);
    const pairs = Array.from({ length: RUNS }, () => {
      const run = loadLarge();
      const baseline = bareCopy(work, bare(join(run.input, '*.gz')));
      return { large: run, baseline, ratio: run.seconds / baseline.seconds };
    }).sort((a, b) => a.ratio - b.ratio);
    const { large, baseline, ratio } = pairs[RUNS >> 1];
    report(
      `load of ${what}, ${rows.toLocaleString('en-US')} rows, against a bare COPY`,
      `${large.seconds.toFixed(1)} s against ${baseline.seconds.toFixed(1)} s: ${ratio.toFixed(2)}, the median of ${pairs.map((pair) => pair.ratio.toFixed(2)).join(', ')}`,
      ['at most 3', ratio <= 3],
    );
    const growth = large.megabytes / small.megabytes;
    report(
      'Its peak memory, against that for a tenth of the rows',
      `${large.megabytes.toFixed(0)} MB against ${small.megabytes.toFixed(0)} MB: ${growth.toFixed(2)}`,
      ['at most 1.5', growth <= 1.5],
    );
  }
}
