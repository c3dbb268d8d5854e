import { gzipSync } from 'node:zlib';
import { Glue } from '@aws-sdk/client-glue';
import { S3 } from '@aws-sdk/client-s3';
import { Objects } from '../../lambda/rollups/objects';
import { Store } from '../../lambda/rollups/store';
import { resourcesOfType } from '../../lib/assembly/resources';
import { readTemplates } from '../../lib/assembly/templates';
import { fillTemplate } from '../../lib/core/folders';
import { Account } from '../engines/iam/account';
import { gateway, type Gateway } from '../support/aws/gateway';
import { SCAN_LIMIT, logged, serveRollups, type RollupWorld } from '../support/aws/rollups';
import { serveFromRegion, type HeldObject } from '../support/aws/s3';
import { assemblyOf } from '../support/synth';

const templates = readTemplates(assemblyOf({ flowLogs: { rollups: true } }));
const account = new Account(templates);
const MINUTE = 60_000;
const DAY = 1440 * MINUTE;

let server: Gateway;
let world: RollupWorld;

/** A view with a row for each file of the hour. */
function rowsOf(select: string) {
  const [year, month, day, hour] = [...select.matchAll(/= '(\d+)'/g)].map(([, value]) => value);
  const folder = `year=${year}/month=${month}/day=${day}/hour=${hour}/`;
  return {
    [hour]: [...world.objects].filter(([url]) => url.includes(folder)).map(([, { body }]) => String(body)),
  };
}

function deliver(time: string, more: Partial<HeldObject> = {}, owner = account.id) {
  const [year, month, day, hour, minute] = `2025-${time}`.split(/[- :]/);
  const values = { aws_account_id: owner, aws_region: account.region, year, month, day, hour };
  const folder = fillTemplate(world.table('vpc_flow_logs').Parameters['storage.location.template'], values);
  const url = `${folder}a_fl-1_${year}${month}${day}T${hour}${minute}Z_${world.objects.size}.log.parquet`;
  world.objects.set(url, { body: time, modified: world.now, ...more });
  return url;
}

/** Runs after some time, and returns the hours that it asked Athena for. */
async function runAfter(millis: number) {
  world.now += millis;
  const before = world.selects.length;
  await world.run();
  return world.selects
    .slice(before)
    .map((select) => [...select.matchAll(/= '(\d\d)'/g)].map(([, n]) => n).join(' '));
}

const gaps = () => world.status().filter(({ state }) => state !== 'checked');

beforeEach(async () => {
  jest.spyOn(console, 'error').mockImplementation(() => undefined);
  server = await gateway({});
  world = serveRollups(server, account, rowsOf);
});
afterEach(() => server.close());

test('it backfills newest first, a few queries at a time, and then has nothing to do', async () => {
  for (const time of [
    '01-15 08:00',
    '02-28 23:55',
    '03-03 12:10',
    ...[...'01234567'].map((n) => `03-02 0${n}:00`),
  ])
    deliver(time);
  const days = (await runAfter(0)).map((hour) => hour.slice(0, 5));
  expect([...new Set(days)]).toEqual(['03 03', '03 02', '02 28', '01 15']);
  expect(world.mostAtOnce).toBeLessThanOrEqual(3);
  expect([world.partitions.size, world.stored('2025-01-15 08'), gaps()]).toEqual([11, ['01-15 08:00'], []]);
  expect(await runAfter(10 * MINUTE)).toEqual([]);
});

test("the next hour's later files do not have an hour worked out again until that has settled", async () => {
  deliver('03-03 11:55');
  await runAfter(0);
  deliver('03-03 12:05');
  expect((await runAfter(10 * MINUTE)).sort()).toEqual(['03 03 11', '03 03 12']);
  deliver('03-03 12:25');
  expect(await runAfter(10 * MINUTE)).toEqual(['03 03 12']);
  expect(await runAfter(60 * MINUTE)).toEqual(['03 03 11']);
});

test('a file that comes weeks late is found within a day, and the folder that it replaces goes', async () => {
  deliver('02-01 08:00');
  await runAfter(0);
  const first = world.partitions.get('2025-02-01 08')!;
  deliver('02-01 08:05');
  await runAfter(DAY);
  expect(world.stored('2025-02-01 08')).toEqual(['02-01 08:00', '02-01 08:05']);
  const isKept = () => [...world.objects.keys()].some((url) => url.startsWith(first));
  expect(isKept()).toBe(true);
  await runAfter(DAY);
  expect(isKept()).toBe(false);
});

test('a new definition is worked out for all hours, and a changed inventory for those near the change', async () => {
  for (const time of ['03-01 08:00', '03-03 12:00']) deliver(time);
  const inventory = (...times: string[]) =>
    world.objects.set(`${world.table('network_inventory').StorageDescriptor.Location}dt=2025-03/a.json.gz`, {
      body: gzipSync(
        times
          .map((time) => JSON.stringify({ first_seen: `2025-03-0${time}:00`, last_seen: world.now }))
          .join('\n'),
      ),
    });
  await runAfter(0);
  world.table('traffic_live').ViewOriginalText += ' ';
  expect(await runAfter(MINUTE)).toHaveLength(2);
  inventory('2 00:00');
  expect(await runAfter(DAY)).toHaveLength(2);
  inventory('2 00:00');
  expect(await runAfter(DAY)).toEqual([]);
  inventory('2 00:00', '3 12:30');
  expect(await runAfter(DAY)).toEqual(['03 03 12']);
});

test('an hour whose logs have begun to expire keeps what is stored, and is not stored in part', async () => {
  const [gone] = ['02-01 08:00', '02-01 08:05'].map((time) => deliver(time));
  const due = deliver('02-03 08:00');
  await runAfter(0);
  world.objects.delete(gone);
  world.objects.get(due)!.expires = world.now;
  deliver('02-05 08:00', { expires: world.now });
  deliver('02-07 08:00', { storageClass: 'GLACIER' });
  world.table('traffic_live').ViewOriginalText += ' ';
  expect(await runAfter(MINUTE)).toEqual([]);
  expect(world.stored('2025-02-01 08')).toHaveLength(2);
  expect(gaps()).toMatchObject(
    [7, 5].map((day) => ({ state: 'missing', from_time: `2025-02-0${day} 08:00:00` })),
  );
  expect(logged.at(-1)).toMatchObject({ HoursBehind: 0 });
});

test('rollups outlive their logs and their table, and end at their own retention', async () => {
  const url = deliver('02-01 08:00');
  await runAfter(0);
  world.objects.delete(url);
  world.partitions.clear();
  await runAfter(DAY);
  expect(world.stored('2025-02-01 08')).toEqual(['02-01 08:00']);
  world.settings.retentionDays = 30;
  await runAfter(DAY);
  expect([world.partitions.size, [...world.objects.keys()].filter((key) => key.includes('/dt='))]).toEqual([
    0,
    [],
  ]);
  expect([gaps(), logged.at(-1)]).toMatchObject([
    [{ state: 'dropped', to_time: '2025-02-03 00:00:00', cause: 'Rollups are kept for 30 days.' }],
    { HoursBehind: 0 },
  ]);
});

test('an hour that passes the scan limit is reported, and not paid for again in every run', async () => {
  deliver('03-03 11:00');
  await runAfter(0);
  deliver('03-03 11:05');
  world.fate = () => 'hits the limit';
  await runAfter(10 * MINUTE);
  expect(await runAfter(10 * MINUTE)).toEqual([]);
  expect(gaps()).toMatchObject([{ state: 'stale', cause: expect.stringContaining('hits the limit') }]);
  expect([world.stored('2025-03-03 11'), logged.at(-1)]).toMatchObject([['03-03 11:00'], { HoursBehind: 1 }]);
  world.fate = () => 'succeeds';
  await runAfter(360 * MINUTE);
  expect([gaps(), world.stored('2025-03-03 11').length]).toEqual([[], 2]);
});

test('the backfill stops for the day at its share of the scan limit, says so, and holds no recent hour up', async () => {
  for (const day of [1, 3, 5, 7, 9]) deliver(`02-0${day} 08:00`);
  world.scanned = 2 * SCAN_LIMIT;
  expect(await runAfter(0)).toEqual(['02 09 08', '02 07 08']);
  expect(gaps()).toContainEqual(
    expect.objectContaining({ state: 'backfilling', to_time: '2025-02-06 00:00:00' }),
  );
  deliver('03-03 12:20');
  expect(await runAfter(10 * MINUTE)).toEqual(['03 03 12']);
  await runAfter(DAY);
  await runAfter(DAY);
  expect([world.partitions.size, gaps()]).toEqual([6, []]);
});

test('an hour that was never stored, or lacks a late file, is still reported when its logs are gone', async () => {
  const stored = deliver('02-01 08:00');
  await runAfter(0);
  world.now += DAY;
  world.objects.get(stored)!.expires = world.now;
  const urls = [stored, deliver('02-01 08:05'), deliver('02-03 08:00', { expires: world.now })];
  const expected = [
    { state: 'missing', from_time: '2025-02-03 08:00:00' },
    { state: 'stale', from_time: '2025-02-01 08:00:00' },
  ];
  await runAfter(0);
  expect(gaps()).toMatchObject(expected);
  for (const url of urls) world.objects.delete(url);
  await runAfter(DAY);
  expect(gaps()).toMatchObject(expected);
});

test('a recent hour takes new files though others were deleted', async () => {
  const deleted = ['03-03 11:55', '03-03 12:00', '03-03 12:05'].map((time) => deliver(time));
  await runAfter(0);
  world.now += MINUTE;
  deliver('03-03 12:10');
  for (const url of deleted) world.objects.delete(url);
  await runAfter(MINUTE);
  expect([world.stored('2025-03-03 12'), gaps()]).toEqual([['03-03 12:10'], []]);
});

test('the days of a long pause are reported until they are stored', async () => {
  await runAfter(0);
  for (const day of [4, 5, 6, 7]) deliver(`03-0${day} 08:00`);
  world.scanned = 4 * SCAN_LIMIT;
  await runAfter(6 * DAY);
  expect(gaps()).toContainEqual(expect.objectContaining({ state: 'backfilling' }));
});

test("an account that is added has its older days stored at once, and not with tomorrow's sweep", async () => {
  const { Parameters } = world.table('vpc_flow_logs');
  deliver('02-01 08:00');
  Parameters['projection.aws_account_id.values'] = '999999999999';
  expect(await runAfter(0)).toEqual([]);
  Parameters['projection.aws_account_id.values'] += `,${account.id}`;
  expect(await runAfter(MINUTE)).toEqual(['02 01 08']);
});

test('the last files of a day, which outlive the rest, are not stored as the whole of their hour', async () => {
  const midnight = Date.parse('2025-03-04T00:00:00Z');
  const uploaded = (time: string) => Date.parse(`2025-${time}:00Z`);
  deliver('02-01 23:55', { modified: uploaded('02-02T00:04'), expires: midnight });
  deliver('02-02 08:00', { modified: uploaded('02-02T08:09'), expires: midnight });
  deliver('02-02 23:55', { modified: uploaded('02-03T00:04'), expires: midnight + DAY });
  expect((await runAfter(0)).sort()).toEqual(['02 02 08', '02 02 23']);
  expect(gaps()).toMatchObject([{ state: 'missing', from_time: '2025-02-01 23:00:00' }]);
});

test("an account's first snapshot is taken into the hours of earlier months", async () => {
  const { Location } = world.table('network_inventory').StorageDescriptor;
  const snapshot = (month: string, name: string) =>
    world.objects.set(`${Location}dt=2025-${month}/${name}.json.gz`, {
      body: gzipSync(JSON.stringify({ first_seen: `2025-${month}-01 00:00:00` })),
    });
  deliver('02-10 08:00');
  snapshot('02', 'a');
  await runAfter(0);
  snapshot('03', 'a');
  expect(await runAfter(DAY)).toEqual([]);
  snapshot('03', 'b');
  expect(await runAfter(DAY)).toEqual(['02 10 08']);
});

test('a table whose fields were put in the wrong order has its hours worked out again when that is corrected', async () => {
  deliver('02-10 08:00');
  await runAfter(0);
  world.table('vpc_flow_logs').StorageDescriptor.Columns.reverse();
  expect(await runAfter(MINUTE)).toEqual(['02 10 08']);
});

test('an account that takes the place of one with more files is not mistaken for expiry', async () => {
  const { Parameters } = world.table('vpc_flow_logs');
  const other = '999999999999';
  for (const time of ['02-10 08:00', '02-10 08:05', '02-01 08:00', '02-01 08:05']) deliver(time);
  deliver('02-10 08:10', {}, other);
  deliver('02-01 08:10', { expires: world.now + DAY / 2 }, other);
  await runAfter(MINUTE);
  Parameters['projection.aws_account_id.values'] = other;
  expect(await runAfter(MINUTE)).toEqual(['02 10 08']);
});

test('an hour keeps its names when the inventory has expired before the logs in another bucket', async () => {
  const config = { flowLogs: { rollups: true, inventory: true }, lake: { retentionDays: 30 } };
  const [rule] = new Account(readTemplates(assemblyOf(config))).all('AWS::Events::Rule', 'FlowLogsRollup');
  Object.assign(world.settings, JSON.parse(rule.properties.Targets[0].Input));
  for (const time of ['01-20 08:00', '01-25 08:00', '02-20 08:00']) deliver(time);
  expect(await runAfter(0)).toHaveLength(3);
  world.now += MINUTE;
  deliver('01-25 08:05');
  world.table('traffic_live').ViewOriginalText += ' ';
  expect(await runAfter(MINUTE)).toEqual(['02 20 08', '01 25 08']);
  expect(gaps()).toEqual([]);
});

test('logs in a bucket of another region are read there', async () => {
  deliver('03-03 12:10');
  serveFromRegion(server, account.bucket('Data'), 'eu-west-1');
  await world.runWithOwnClients();
  expect(world.stored('2025-03-03 12')).toEqual(['03-03 12:10']);
});

test('a run that listed the folders before another stored an hour leaves that hour alone', async () => {
  const config = { endpoint: server.endpoint };
  const [s3, glue] = [new S3(config), new Glue(config)];
  const { Table } = await glue.getTable({ DatabaseName: 'flowlake', Name: 'traffic_hourly' });
  const slow = new Store(new Objects(s3), glue, Table!);
  const day = Date.parse('2025-03-03');
  const listed = await slow.attemptsOf(day);
  deliver('03-03 12:10');
  await runAfter(0);
  await slow.publish(day, listed);
  for (const client of [s3, glue]) client.destroy();
  expect(world.stored('2025-03-03 12')).toEqual(['03-03 12:10']);
});

test('the alarm goes off when no run reports', () => {
  const alarms = resourcesOfType(templates, 'AWS::CloudWatch::Alarm').map(({ properties }) => properties);
  expect(alarms.filter(({ MetricName }) => MetricName === 'HoursBehind')).toMatchObject([
    { TreatMissingData: 'breaching', EvaluationPeriods: 3, Period: 600 },
  ]);
});
