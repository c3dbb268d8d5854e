import { estimate } from '../../lib/cost';
import { LIST_PRICES } from '../../lib/cost/prices';
import { flowlake } from '../support/cli';
import { fileWith } from '../support/files';
import { ORDERS } from '../support/orders';
import { assemblyOf, synthEstate } from '../support/synth';

// Every expected figure was worked out with bc from the published prices, for a month of 730 hours (2,628,000 s).
function part(config: object, name: string, volume: object, more = {}) {
  const { lines, savings, notes } = estimate(
    synthEstate(config),
    { tables: { [name]: volume }, ...more },
    LIST_PRICES,
    new Date('2025-01-01'),
  ).parts.find((found) => found.name === name)!;
  const cents = (usd: number) => Number(usd.toFixed(2));
  return {
    notes,
    usd: Object.fromEntries(lines.map(({ item, usd }) => [item, cents(usd)])),
    saves: Object.fromEntries(savings.map(({ change, usd }) => [change.split(',')[0], cents(usd)])),
  };
}

test('the idle floor of the default config', () => {
  // A shard 10.95, two keys 2, the dashboard 3, and alarms on 1 + 2 + 7 + 8 metrics, and for rollups 0.12 + 0.22 + 0.60.
  const { idle, total } = estimate(synthEstate('flowlake.config.json'), {}, LIST_PRICES);
  expect([idle.toFixed(2), total.toFixed(2)]).toEqual(['18.69', '18.69']);
});

test('1,000 rows of 200 bytes a second are billed as 5 KB each, and packing is named', () => {
  // 489.50 GB of data, billed as 12,531.28 GB; 97.90 GB stored in 8,760 objects; 501,251 calls.
  const { usd, saves } = part({ streams: { orders: ORDERS } }, 'orders', { rowsPerSecond: 1000 });
  expect(usd).toEqual({
    'Firehose ingestion': 14.2,
    'Firehose conversion': 8.81,
    'Firehose, both, for rounding each record up to 5 KB': 565.96,
    'Firehose partitioning': 1.96,
    'Firehose partitioned objects': 0.04,
    'Transform calls': 0.1,
    'Transform time': 0.42,
    'Row metrics': 1.8,
    'S3 writes': 0.04,
    'S3 Standard': 27.02,
  });
  expect(saves).toEqual({
    'Pack 256 rows into each record': 565.96,
    // Against 160.60 for the job, 2.10 for its metrics, 0.35 for its checkpoints, and 58.69 for two shards.
    'Set streams.orders.delivery to "glue"': 371.55,
    'Set streams.orders.partitionBy to "arrival"': 2,
    'Set lake.infrequentAccessAfterDays to 30': 11.32,
  });
});

test('Kinesis on demand, against shards and against none', () => {
  // 100 records of 1,500 bytes a second: 501.25 GB in steps of 1 KB, 367.13 GB out. One shard: 10.95 + 262.8 x 0.014.
  const { usd, saves } = part({ streams: { orders: { ...ORDERS, source: 'kinesis' } } }, 'orders', {
    rowsPerSecond: 100,
    rowBytes: 1500,
  });
  expect(usd).toMatchObject({
    'Kinesis on demand': 29.2,
    'Kinesis data in, in steps of 1 KB': 40.1,
    'Kinesis data out': 14.69,
  });
  expect(saves).toMatchObject({
    'Set streams.orders.source to "direct"': 83.99,
    'Set streams.orders.shards to 1': 69.36,
  });
});

test('too few shards are pointed out', () => {
  const { usd, notes } = part({ streams: { orders: { ...ORDERS, shards: 2 } } }, 'orders', {
    rowsPerSecond: 2500,
  });
  expect([usd['Kinesis shards'], usd['Kinesis PUT units'], notes.slice(1)]).toEqual([
    21.9,
    91.98,
    ['This needs at least 3 shards, and the stream has 2.'],
  ]);
});

test('flow logs fall through the price tiers, and their storage through the classes', () => {
  // 36,500 GB: 10,240 x 0.25 + 20,480 x 0.15 + 5,780 x 0.075. Stored: 120 GB a day for 30, 60 and 110 days.
  const lake = { infrequentAccessAfterDays: 30, instantRetrievalAfterDays: 90, retentionDays: 200 };
  expect(part({ lake, flowLogs: {} }, 'vpc_flow_logs', { gbPerDay: 1200, compression: 10 }).usd).toEqual({
    'Flow log delivery': 6065.5,
    'Conversion to Parquet': 1095,
    'S3 writes': 0.04,
    'S3 Standard': 82.8,
    'S3 Standard-IA': 90,
    'S3 Glacier Instant Retrieval': 52.8,
  });
});

test('a colder class is not advised for data that would leave it before its 30 days', () => {
  expect(
    part({ lake: { retentionDays: 45 }, flowLogs: {} }, 'vpc_flow_logs', { gbPerDay: 500 }).saves,
  ).toEqual({});
});

test('flow logs through Firehose are not rounded, and S3 is named as cheaper', () => {
  const streams = { live: { preset: 'flow-logs', flowLogSources: ['vpc-0123456789abcdef0'] } };
  const { usd, saves } = part({ streams }, 'live', { gbPerDay: 24 }, { months: 1 });
  expect(usd).toMatchObject({
    'Flow log delivery': 182.5,
    'Firehose ingestion': 94.9,
    'Firehose conversion': 13.14,
    'S3 Standard': 3.36,
  });
  expect(Object.keys(usd).join()).not.toContain('rounding');
  expect(Object.keys(saves)).toContain('Log these sources to S3');
});

test('the command takes volumes and prices from files, and checks them', () => {
  const where = ['--assembly', assemblyOf({ streams: { orders: ORDERS } })];
  const volumes = fileWith('{"queries": {"perDay": 24, "gbEach": 512}}');
  // 730 queries of half a TB at 6, each listing 48 partitions; a key, the dashboard and 8 alarm metrics.
  const run = flowlake(['cost', '--volumes', volumes, '--prices', fileWith('{"athenaPerTb": 6}'), ...where]);
  expect(run.stdout).toMatch(
    /Athena +365 +TB +2190\.00[^]*Total 2194\.81, of which 4\.80 is the floor when idle\.\nAn estimate.*December 2026, with those in/,
  );
  expect(
    flowlake(['cost', '--volumes', fileWith('{"tables": {\n"order": {}}}', 'v.json'), ...where]),
  ).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('v.json:2: tables.order is not a setting. Did you mean "orders"?'),
  });
});

test('listing partitions is priced, for saved queries and for a query with no period', () => {
  const volumes = { queries: { perDay: 1000, gbEach: 1 } };
  const estate = synthEstate({ streams: { orders: ORDERS } });
  const [shared, flowLogs] = estimate(
    synthEstate('flowlake.config.json'),
    volumes,
    LIST_PRICES,
    new Date('2026-12-19T12:00Z'),
  ).parts;
  // Two days of 24 hours for each of 30,417 queries, at 0.005 a thousand.
  expect(shared.lines.find(({ item }) => item.includes('listings'))!.usd).toBeCloseTo(7.3, 2);
  // Two years of 12 months of 31 days of 24 hours.
  expect(flowLogs.notes).toEqual([
    expect.stringMatching(/17,856 partitions, for 0.089 USD more. A later "since"/),
  ]);
  // In its first year, the table has the fewest that it can have.
  const firstYear = estimate(synthEstate('flowlake.config.json'), {}, LIST_PRICES, new Date('2025-06-01'));
  expect(firstYear.parts[1].notes).toEqual([expect.stringMatching(/8,928 partitions, for 0.045 USD more.$/)]);
  expect(estimate(estate, {}, LIST_PRICES, new Date('2025-01-08')).parts[1].notes).toEqual([]);
});

test.each([
  // 10 GB a day are 60.83 GB stored in a month. A day's 144 runs each scan half of it three times, and yesterday once.
  [true, 5.94],
  [false, 106.93],
])('what rollups scan with hourly folders %s', (perHourPartition, usd) => {
  const estate = synthEstate({ flowLogs: { rollups: true, perHourPartition }, lake: { scanLimitGiB: 1000 } });
  const { parts } = estimate(estate, { tables: { vpc_flow_logs: { gbPerDay: 10 } } }, LIST_PRICES);
  const { lines } = parts.find(({ name }) => name === 'traffic_hourly')!;
  expect(lines.find(({ item }) => item === 'Athena')!.usd).toBeCloseTo(usd, 0);
});
