import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { duckdb } from '../../support/duckdb';
import { fileWith } from '../../support/files';
import { V2_HEADER, lines, v2Line } from '../../support/flow-logs';
import { hours, testLake } from '../../support/lake';
import { synthEstate } from '../../support/synth';

// The folders are those in AWS's guide to flow log files.
const HIVE =
  'AWSLogs/aws-account-id=111122223333/aws-service=vpcflowlogs/aws-region=us-east-1/year=2025/month=03/day=01/';
const PLAIN = 'AWSLogs/111122223333/vpcflowlogs/us-east-1/2025/03/01/';
const FOLDERS = [
  [true, true, `${HIVE}hour=09/`],
  [true, false, HIVE],
  [false, true, `${PLAIN}09/`],
  [false, false, PLAIN],
] as const;

const NODATA = '2 111122223333 eni-0a1 - - - - - - - 1740819990 1740820050 - NODATA';
const INPUT = lines(
  V2_HEADER,
  v2Line(),
  NODATA,
  v2Line({ end: '2025-03-01T11:00:00', bytes: 7 }),
  v2Line({ end: '2025-03-02T09:00:00', bytes: 5 }),
);

describe.each([
  ['parquet', 'log.parquet'],
  ['plain-text', 'log.gz'],
])('%s', (fileFormat, extension) => {
  test.each(FOLDERS)(
    'Hive %s, hourly %s: delivered as AWS would, and read by its table',
    async (hiveCompatiblePartitions, perHourPartition, folder) => {
      const lake = testLake(
        synthEstate({ flowLogs: { fileFormat, hiveCompatiblePartitions, perHourPartition } }),
      );
      await lake.load(fileWith(INPUT));

      expect(lake.keys()).toHaveLength(3);
      expect(lake.keys()[0]).toMatch(
        new RegExp(
          `^vpc_flow_logs/${folder}111122223333_vpcflowlogs_us-east-1_fl-[0-9a-f]{17}_20250301T0905Z_[0-9a-f]{8}\\.${extension}$`,
        ),
      );
      expect(
        await lake.rows(
          "SELECT bytes, action, vpc_id, aws_region, day FROM vpc_flow_logs WHERE log_status = 'NODATA'",
        ),
      ).toEqual([{ bytes: null, action: '-', vpc_id: '-', aws_region: 'us-east-1', day: '01' }]);
      expect(
        await lake.run(lake.savedSql('traffic_by_hour', hours('2025-03-01T09', '2025-03-01T10'))),
      ).toMatchObject({
        rows: [{ dt: '2025-03-01', hour: '09', bytes: 1000 }],
        files: perHourPartition ? 1 : 2,
      });
      expect(lake.said).toEqual([]);
    },
  );
});

test("a Parquet file has the log format's columns, in AWS's physical types", async () => {
  const lake = testLake(
    synthEstate({ flowLogs: { fields: ['protocol', 'bytes', 'log-status', 'traffic-path'] } }),
  );
  await lake.load(fileWith('bytes ecs-task-id\n1 abc\n'));
  expect(
    await duckdb(
      `SELECT name, type FROM parquet_schema('${join(lake.root, 'data', lake.keys()[0])}') OFFSET 1`,
    ),
  ).toEqual([
    ['protocol', 'INT32'],
    ['bytes', 'INT64'],
    ['log_status', 'BYTE_ARRAY'],
    ['traffic_path', 'INT32'],
    ['ecs_task_id', 'BYTE_ARRAY'],
  ]);
});

test.each([
  ['the same', ['111122223333 us-east-1 ACCEPT', '111122223333 us-east-1 -']],
  ['all missing', ['- - -', '- - REJECT']],
  ['odd but the same', ["it's o'clock ACCEPT", "it's o'clock REJECT"]],
  ['different', ['111122223333 us-east-1 ACCEPT', 'unknown - REJECT', '111122223333 us-east-1 -']],
])('a Parquet file keeps as text accounts and regions that are %s', async (_, rows) => {
  const lake = testLake(synthEstate({ flowLogs: {} }));
  const text = lines('account-id region action end', ...rows.map((row) => `${row} 1740820050`));
  // The folder decides where rows go, whatever they say.
  await lake.load(fileWith(text, `${HIVE}given.log`));

  expect(lake.keys()).toHaveLength(1);
  const stored = join(lake.root, 'data', lake.keys()[0]);
  expect(await duckdb(`SELECT account_id, region, action, vpc_id FROM '${stored}'`)).toEqual(
    rows.map((row) => [...row.split(' '), '-']),
  );
  expect(
    await duckdb(`SELECT DISTINCT converted_type FROM parquet_schema('${stored}') WHERE type = 'BYTE_ARRAY'`),
  ).toEqual([['UTF8']]);
});

test.each([
  ['no line', []],
  ['the first line', [0]],
  ['one line among many', [250]],
  ['the last line', [4999]],
  ['every other line', Array.from({ length: 2500 }, (_, index) => 2 * index)],
])('a Parquet file keeps a sublocation or a reason for rejection that %s has', async (_, having) => {
  const lake = testLake(synthEstate({ flowLogs: {} }));
  const kinds = ['outpost - -', '- op-0123456789abcdef0 -', '- - BPA', '-x - -'];
  // Each kind has a file of its own, so that no other gives it away.
  const rows = kinds.flatMap((kind, file) =>
    Array.from(
      { length: 5000 },
      (_, line) => `${1740820050 + 300 * file} ${line} ${having.includes(line) ? kind : '- - -'}`,
    ),
  );
  await lake.load(fileWith(lines('end bytes sublocation-type sublocation-id reject-reason', ...rows)));

  const stored = await duckdb(
    `SELECT concat_ws(' ', "end", bytes, sublocation_type, sublocation_id, reject_reason)
     FROM '${join(lake.root, 'data')}/**/*.parquet' ORDER BY "end", bytes`,
  );
  expect(stored.flat()).toEqual(rows);
});

test("a text file has the log format's header and order, and what it cannot hold is named", async () => {
  const lake = testLake(
    synthEstate({ flowLogs: { fileFormat: 'plain-text', fields: ['srcaddr', 'bytes', 'action'] } }),
  );
  await lake.load(fileWith('bytes srcaddr packets\n42 10.0.0.1 3\n'));
  expect(gunzipSync(readFileSync(join(lake.root, 'data', lake.keys()[0]))).toString()).toBe(
    'srcaddr bytes action\n10.0.0.1 42 -\n',
  );
  expect(lake.said).toEqual([
    expect.stringContaining('rows with no start or end were filed under this hour'),
    expect.stringMatching(/no such column: packets.*flowLogs.extraFields/),
  ]);
});

describe('a changed config', () => {
  const text = { fileFormat: 'plain-text', fields: ['bytes', 'packets'] };
  const first = testLake(synthEstate({ flowLogs: text }));
  beforeAll(() => first.load(fileWith('bytes packets\n1 2\n')));

  test.each([
    [{ flowLogs: { ...text, fileFormat: 'parquet' } }, 'they are text, and it reads parquet'],
    [{ flowLogs: { ...text, perHourPartition: false } }, 'hour=${hour}/, and it reads'],
    [{ flowLogs: text, lake: { prefix: 'x/' } }, 'it reads x/vpc_flow_logs/'],
    [{ flowLogs: { ...text, fields: ['packets', 'bytes'] } }, 'it moves or removes bytes'],
    [{ lake: {} }, 'it has no such table'],
  ])('is refused when it would orphan rows: %#', (config, reason) => {
    expect(() => testLake(synthEstate(config), first.root)).toThrow(reason);
  });

  test('is accepted when it only adds fields', async () => {
    const wider = testLake(
      synthEstate({ name: 'other', flowLogs: { ...text, extraFields: ['protocol'] } }),
      first.root,
    );
    await wider.load(fileWith('protocol bytes\n6 3\n'));
    expect(await wider.rows('SELECT bytes, protocol FROM vpc_flow_logs ORDER BY 1')).toEqual([
      { bytes: 1, protocol: null },
      { bytes: 3, protocol: 6 },
    ]);
  });
});
