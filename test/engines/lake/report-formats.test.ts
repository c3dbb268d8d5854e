import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readEstate } from '../../../lib/assembly/estate';
import { escaped } from '../../../lib/report/markdown';
import { crossings, estate, report as reportOn } from '../../report/lake';
import { flowlakeAsync } from '../../support/cli';
import { fileWith } from '../../support/files';
import { testLake } from '../../support/lake';
import { assemblyOf } from '../../support/synth';

describe('one VPC that is logged to two tables', () => {
  const assembly = assemblyOf({ flowLogs: {}, streams: { live: { preset: 'flow-logs' } } });
  const lake = testLake(readEstate(assembly));
  const report = (...flags: string[]) =>
    flowlakeAsync(['report', '--assembly', assembly, '--lake', lake.root, ...flags]);

  // The second table lacks a flow, so its amounts differ.
  beforeAll(async () => {
    await lake.load(fileWith(crossings(10)));
    await lake.load(fileWith(crossings(9)), { table: 'live' });
  });

  test('JSON has a bill for each, and each finding once with the queries of both', async () => {
    const { code, stdout } = await report('--format', 'json', '--fail-on', 'act');
    const { bills, findings, failures } = JSON.parse(stdout);
    expect([code, failures]).toEqual([0, []]);
    // 55 and 54 GiB at 0.02 USD in five minutes, of which a month has 8,760.
    expect(bills).toMatchObject([
      { table: 'vpc_flow_logs', monthly_usd: 9636, charges: { cross_zone: 9636 } },
      { table: 'live', monthly_usd: 9460.8 },
    ]);
    const savings = findings.filter(({ level }: { level: string }) => level === 'save');
    expect(savings).toMatchObject([
      {
        monthly_saving_usd: 9636,
        queries: [{ saved: 'cross_zone_traffic' }, { saved: 'live_cross_zone_traffic' }],
      },
    ]);
    expect((await lake.rows(savings[0].queries[0].sql))[0]).toMatchObject({ bytes: 10 * 2 ** 30 });
  });

  test('with --fail-on, a period without data fails', async () => {
    expect(await report('--format', 'json', '--fail-on', 'act', '--to', '2025-02-01')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no data to check'),
    });
  });

  test('the page lists the saving of each table beside its own bill', async () => {
    const page = readFileSync((await report()).stdout.trim(), 'utf8');
    expect(page.match(/(?<=within its zone<\/a> <b>)[^<]*/g)).toEqual(['$9,636', '$9,461']);
  });

  test('a finding at the level of --fail-on, or above it, fails a run that still writes its file', async () => {
    const out = join(lake.root, 'tickets', 'today.md');
    expect(await report('--format', 'markdown', '--fail-on', 'save', '--out', out)).toMatchObject({
      code: 1,
      stdout: `${out}\n`,
      stderr: expect.stringContaining('1 finding at the level save or above'),
    });
    expect(readFileSync(out, 'utf8')).toMatch(
      /\| Between zones \| \\\$9,636 \|[^]*### Save: Traffic between zones[^]*Saved query: `cross_zone_traffic`/,
    );
  });
});

test.each([
  ['[a](https://b.example)', String.raw`\[a\](https\://b.example)`],
  ['<img src=x> &amp; *a* _b_ `c`', String.raw`\<img src=x\> \&amp; \*a\* \_b\_ ` + '\\`c\\`'],
  ['a|b\n# c', String.raw`a\|b \# c`],
  ['www.b.example @team', String.raw`www\.b.example \@team`],
  ['1. a', String.raw`1\. a`],
  ['- a', String.raw`\- a`],
  ['10.0.0.1 sent 1.5 GB', '10.0.0.1 sent 1.5 GB'],
])('in Markdown, %j stays text', (text, written) => expect(escaped(text)).toBe(written));

test('a network with no charges has a bill of nothing', async () => {
  const lake = testLake(estate);
  await lake.load(fileWith(crossings(1).replaceAll('use1-az2', 'use1-az1')));
  const { stdout } = await reportOn(lake.root, '--format', 'json');
  expect(JSON.parse(stdout).bills).toEqual([
    { table: 'vpc_flow_logs', monthly_usd: 0, charges: {}, has_unknown_charges: false },
  ]);
});
