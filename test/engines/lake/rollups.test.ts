import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rollupsOf } from '../../../lib/assembly/rollups';
import { gapsOf } from '../../../lib/backends/rollup-coverage';
import { compareAssemblies } from '../../../lib/checks/changes';
import { checkContracts } from '../../../lib/checks/contract';
import { checkRollups } from '../../../lib/checks/doctor/rollups';
import { FlowlakeError } from '../../../lib/core/errors';
import { statusLines } from '../../../lib/core/rollups';
import { reachOf } from '../../../lib/core/window';
import { fileWith } from '../../support/files';
import { lines, synthetic, syntheticNetwork, v2Line } from '../../support/flow-logs';
import { hours, testLake } from '../../support/lake';
import { synthEstate } from '../../support/synth';

const plain = synthEstate({ flowLogs: {} });
const estate = synthEstate({ flowLogs: { rollups: true } });
const [rollup] = rollupsOf(estate);

const sorted = (rows: object[]) => rows.map((row) => JSON.stringify(row)).sort();
const stored = (lake: ReturnType<typeof testLake>) =>
  lake.keys().filter((key) => key.endsWith('.parquet') && key.startsWith('hourly-rollups/'));

test('a lake that has none catches up, to the very rows of the view', async () => {
  const before = testLake(plain);
  await before.load(fileWith(synthetic({ rows: 600 })));
  await before.load(fileWith(syntheticNetwork()), { table: 'network_inventory' });
  const lake = testLake(estate, before.root);
  expect(sorted(await lake.rows('SELECT * FROM traffic'))).toEqual(
    sorted(await before.rows('SELECT * FROM traffic')),
  );
  expect(await lake.run(lake.savedSql('top_talkers', hours('2025-12-31T23', '2026-01-01T00')))).toMatchObject(
    { files: 1 },
  );
  expect(await lake.saved('rollup_coverage')).toMatchObject([
    { state: 'stored', first_hour: '2025-12-31 22', hours: 4 },
  ]);
});

test('a load works out the hours that it touched, and rows that are taken out go', async () => {
  const lake = testLake(estate);
  const at = (day: string, bytes: number) => v2Line({ end: `2025-03-${day}T09:30:00`, bytes });
  await lake.load(fileWith(lines(at('01', 1))));
  const [first] = stored(lake);
  const file = fileWith(lines(at('08', 10)));
  await lake.load(file);
  expect(stored(lake)).toEqual([first, expect.stringContaining('dt=2025-03-08/hour=09/')]);
  const week = hours('2025-03-08T00', '2025-03-09T00');
  expect(await lake.saved('cost_growth', week)).toMatchObject([{ bytes: 10, bytes_week_before: 1 }]);
  expect(await lake.saved('cost_growth', hours('2025-03-01T00', '2025-03-02T00'))).toMatchObject([
    { bytes: 1, bytes_week_before: null, growth_usd: null },
  ]);
  expect(await lake.saved('costs_by_day', week)).toEqual([
    { dt: '2025-03-01', charge: 'unknown', bytes: 1, estimated_usd: null },
    { dt: '2025-03-08', charge: 'unknown', bytes: 10, estimated_usd: null },
  ]);

  writeFileSync(file, lines(at('09', 100)));
  await lake.load(file, { replace: true });
  rmSync(join(lake.root, 'data', first));
  expect(await lake.saved('traffic_by_hour')).toMatchObject([
    { dt: '2025-03-01', bytes: 1 },
    { dt: '2025-03-09', bytes: 100 },
  ]);
});

test("coverage names a period's gaps, and says when the function has stopped", async () => {
  const lake = testLake(estate);
  await lake.saved('rollup_coverage');
  const time = (text: string) => Date.parse(`2025-03-0${text}:00Z`);
  const status = statusLines([
    { state: 'missing', from: time('1T09'), to: time('1T11'), cause: 'It failed.' },
    { state: 'checked', from: time('3T12'), to: time('3T13') },
  ]);
  writeFileSync(join(lake.root, 'data', lake.keys()[0]), status);
  const said = async (from: string, to: string) =>
    (await gapsOf(lake.lake, rollup, hours(`2025-03-0${from}`, `2025-03-0${to}`))).map(
      ({ message }) => message,
    );
  expect(await said('1T10', '2T00')).toEqual([
    'traffic_hourly lacks hours from 2025-03-01 09:00 to 2025-03-01 10:59 UTC. It failed.',
  ]);
  expect(await said('1T11', '3T11')).toEqual([]);
  expect(await said('4T00', '5T00')).toEqual([expect.stringContaining('has not finished a run lately')]);
});

test('a query that reaches past the retention is told so, and doctor finds nothing wrong with that', async () => {
  const lake = testLake(estate);
  await lake.saved('rollup_coverage');
  const status = statusLines([
    { state: 'dropped', from: Date.parse('2025-01-01'), to: Date.parse('2025-03-01'), cause: 'Too old.' },
    { state: 'checked', from: Date.now(), to: Date.UTC(9999, 0) },
  ]);
  writeFileSync(join(lake.root, 'data', lake.keys()[0]), status);
  const said = async (name: string) => {
    const { sql } = estate.queries.find((query) => query.name === name)!;
    const gaps = await gapsOf(lake.lake, rollup, reachOf(sql, hours('2025-03-10T00', '2025-03-11T00')));
    return gaps.map(({ message }) => message);
  };
  expect([await said('top_talkers'), await said('cost_growth')]).toEqual([[], []]);
  expect(await said('costs_by_day')).toEqual([
    'traffic_hourly has no hours from 2025-01-01 00:00 to 2025-02-28 23:59 UTC. Too old.',
  ]);
  expect(await checkRollups(lake.lake, rollup.source)).toMatchObject([{ status: 'ok' }]);
});

test('a damaged file of logs is named', async () => {
  const before = testLake(plain);
  await before.load(fileWith(lines(v2Line())));
  const [key] = before.keys();
  writeFileSync(join(before.root, 'data', key), 'PAR1');
  const failure = await testLake(estate, before.root)
    .rows('SELECT * FROM traffic')
    .catch((error) => error);
  expect(failure).toBeInstanceOf(FlowlakeError);
  expect(failure.message).toContain(key.slice(key.lastIndexOf('/')));
});

test('turning rollups on or off is safe, unless the logs expire', () => {
  const unsafe = (before: typeof estate, after: typeof estate) =>
    compareAssemblies(before.stacks, after.stacks).flatMap(({ id, instead }) => (instead ? id : []));
  expect([unsafe(plain, estate), unsafe(estate, plain)]).toEqual([[], []]);
  const expiring = synthEstate({
    lake: { retentionDays: 30 },
    flowLogs: { rollups: true, rollupRetentionDays: 365 },
  });
  expect(unsafe(expiring, plain)).toEqual(['rollups-off:flowlake.traffic_hourly']);
  expect(unsafe(estate, expiring)).toContain('rollup-retention:flowlake.traffic_hourly');
});

test.each([
  [{ parameters: { 'projection.enabled': 'true' } }, 'projection'],
  [{ columns: [{ name: 'bytes', type: 'int' }] }, 'columns'],
  [{ format: 'orc' as const }, 'format'],
])('the contract check finds a stored table with %j', (change, rule) => {
  const tables = estate.tables.map((table) => (table === rollup.table ? { ...table, ...change } : table));
  expect(checkContracts({ ...estate, tables })).toContainEqual(
    expect.objectContaining({ rule, message: expect.stringContaining('The rollup function') }),
  );
});
