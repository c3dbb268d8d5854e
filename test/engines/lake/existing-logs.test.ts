import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { resourcesOfType } from '../../../lib/assembly/resources';
import { examine } from '../../../lib/checks/doctor';
import { checkFormats } from '../../../lib/datasets/flow-logs/existing/formats';
import { existingFolders } from '../../../lib/datasets/flow-logs/existing/layout';
import { explainSql } from '../../../lib/datasets/flow-logs/hints';
import { withFolder } from '../../../lib/core/disk';
import { gateway } from '../../support/aws/gateway';
import { serveFromRegion, serveS3 } from '../../support/aws/s3';
import { flowlake, flowlakeAsync } from '../../support/cli';
import { fileWith, scratch } from '../../support/files';
import { V2_HEADER, lines, seconds, v2Line } from '../../support/flow-logs';
import { testLake } from '../../support/lake';
import { synthEstate } from '../../support/synth';

const END = seconds('2025-03-01T09:07:30');
const SWAPPED = V2_HEADER.replace('packets bytes', 'bytes packets');
const KEY_ARN = 'arn:aws:kms:us-east-1:999988887777:key/00000000-0000-4000-8000-000000000000';

const keyOf = (account: string, id: string, day = '01') =>
  `o-a1b2c3d4e5/AWSLogs/o-a1b2c3d4e5/${account}/vpcflowlogs/us-east-1/2025/03/${day}/${account}_vpcflowlogs_us-east-1_fl-${id}_202503${day}T0905Z_0.log.gz`;

/** Control Tower's layout, with three formats of which two have 14 fields, a transit gateway's log, and a trail. */
const OBJECTS = Object.entries({
  [keyOf('444455556666', 'a')]: lines(V2_HEADER, v2Line({ bytes: 1 })),
  [keyOf('777788889999', 'b')]: lines(V2_HEADER, v2Line({ bytes: 20 })),
  [keyOf('444455556666', 'c')]: lines(SWAPPED, v2Line({ bytes: 7 }).replace(' 10 7 ', ' 300 7 ')),
  [keyOf('444455556666', 'd')]: lines(
    'end bytes srcaddr dstaddr az-id',
    `${END} 4000 10.0.0.1 10.0.0.2 use1-az1`,
  ),
  [keyOf('444455556666', 'e')]: lines('tgw-id bytes', 'tgw-1 50000'),
  'o-a1b2c3d4e5/AWSLogs/o-a1b2c3d4e5/444455556666/CloudTrail/us-east-1/2025/03/01/a.json.gz': '{}',
}).map(([key, text]) => [key, gzipSync(text)] as const);

const EXISTING = {
  bucket: 'log-archive',
  prefix: 'o-a1b2c3d4e5/',
  organizationFolder: 'o-a1b2c3d4e5',
  otherFormats: [
    { fields: SWAPPED.split(' '), flowLogIds: ['fl-c'] },
    { fields: ['end', 'bytes', 'srcaddr', 'dstaddr', 'az-id'] },
  ],
};

const proposal = (existing: object) => ({
  since: '2025-03-01',
  flowLogs: {
    existing,
    accounts: ['444455556666', '777788889999'],
    regions: ['us-east-1'],
    fileFormat: 'plain-text',
    hiveCompatiblePartitions: false,
    perHourPartition: false,
    fields: V2_HEADER.split(' '),
    rollups: true,
  },
});

const estate = synthEstate(proposal({ ...EXISTING, kmsKey: KEY_ARN }));

function putInto(folder: string) {
  for (const [key, bytes] of OBJECTS) {
    mkdirSync(dirname(join(folder, key)), { recursive: true });
    writeFileSync(join(folder, key), bytes);
  }
  return folder;
}

test('adopt proposes the config from a synced folder, and says what the fields rule out', () => {
  const { code, stdout, stderr } = flowlake(['adopt', putInto(scratch()), '--bucket', 'log-archive']);
  expect([code, JSON.parse(stdout)]).toEqual([0, proposal(EXISTING)]);
  expect(stderr).toMatch(/rule out .*nat_gateway_usage[^]*fl-e are a transit gateway's/);
  expect(flowlake(['adopt', scratch()])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('No logs were found'),
  });
});

test("with --aws it asks for the account's flow logs, finds their bucket's region and key, and only reads", async () => {
  const server = await gateway({});
  const objects = serveS3(server);
  for (const [key, body] of OBJECTS) objects.set(`s3://log-archive/${key}`, { body, kmsKey: KEY_ARN });
  serveFromRegion(server, 's3://log-archive/', 'ap-south-1');
  server.on(
    'ec2:DescribeFlowLogs',
    () => `<R><flowLogSet>
    <item><flowLogId>fl-a</flowLogId><logDestination>arn:aws:s3:::log-archive/o-a1b2c3d4e5</logDestination></item>
    <item><flowLogId>fl-9</flowLogId><logDestination>arn:aws:s3:::log-archive/o-a1b2c3d4e5/</logDestination></item>
    <item><flowLogId>fl-f</flowLogId><logGroupName>logs</logGroupName></item></flowLogSet></R>`,
  );
  const { stdout, stderr } = await flowlakeAsync(['adopt', '--aws', '--endpoint-url', server.endpoint]);
  await server.close();
  expect(JSON.parse(stdout)).toEqual(proposal({ ...EXISTING, kmsKey: KEY_ARN }));
  expect(stderr).toContain('do not write to S3: fl-f');
  expect(stderr).toContain('No file was found of fl-9.');
  expect(new Set(server.calls.map(({ name }) => name))).toEqual(
    new Set(['ec2:DescribeFlowLogs', 's3:GET', 's3:HEAD']),
  );
  expect(server.calls.filter(({ url }) => url.includes('CloudTrail'))).toEqual([]);
});

test('the table reads each format rightly where it lies, and passes over any other', async () => {
  const lake = testLake(estate);
  putInto(join(lake.root, 'data'));
  expect(await lake.rows('SELECT bytes, packets, az_id, log_status FROM flows ORDER BY 1')).toEqual([
    { bytes: 1, packets: 10, az_id: null, log_status: 'OK' },
    { bytes: 20, packets: 10, az_id: null, log_status: 'OK' },
    { bytes: 300, packets: 7, az_id: null, log_status: 'OK' },
    { bytes: 4000, packets: null, az_id: 'use1-az1', log_status: null },
    { bytes: null, packets: null, az_id: null, log_status: 'UNKNOWN_FORMAT' },
  ]);
  expect(await lake.saved('traffic_by_hour')).toMatchObject([{ hour: '09', bytes: 4321 }]);
  expect(await lake.saved('logging_gaps')).toMatchObject([{ interface_id: null, skipped_intervals: 1 }]);
});

test("a record that came after midnight is counted once, in the first hour of its folder's day", async () => {
  const lake = testLake(synthEstate(proposal({ bucket: 'log-archive' })));
  const record = v2Line({ end: '2025-03-01T23:58:00', bytes: 50 });
  const ahead = v2Line({ end: '2025-03-03T00:00:20', bytes: 7 });
  for (const [time, line] of [
    ['01T2355', record],
    ['02T0000', record.replace(/eni-\w+/, 'eni-ffffffff')],
    ['02T2355', ahead],
  ]) {
    const key = `AWSLogs/444455556666/vpcflowlogs/us-east-1/2025/03/${time.slice(0, 2)}/a_fl-a_202503${time}Z_0.log.gz`;
    writeFileSync(withFolder(join(lake.root, 'data', key)), gzipSync(lines(V2_HEADER, line)));
  }
  expect(await lake.rows('SELECT day, hour, bytes FROM flows ORDER BY 1, 2')).toEqual([
    { day: '01', hour: '23', bytes: 50 },
    { day: '02', hour: '00', bytes: 50 },
    { day: '02', hour: '23', bytes: 7 },
  ]);
  expect(await lake.rows('SELECT sum(bytes) AS bytes FROM traffic')).toEqual([{ bytes: 57 }]);
});

test('load keeps each file in its own format, also one whose name has no id', async () => {
  const lake = testLake(estate);
  const file = join(scratch(), 'swapped.log.gz');
  writeFileSync(file, OBJECTS[2][1]);
  await lake.load([file, join(putInto(scratch()), OBJECTS[3][0])]);
  expect(await lake.rows('SELECT bytes FROM flows ORDER BY 1')).toEqual([{ bytes: 300 }, { bytes: 4000 }]);
});

test('no flow log is created, and every right on that bucket and its key is one to read', () => {
  const of = (type: string) => resourcesOfType(estate.stacks, type).map(({ properties }) => properties);
  expect([...of('AWS::EC2::FlowLog'), ...of('AWS::EC2::VPC')]).toEqual([]);
  const granted = [...of('AWS::IAM::Policy'), ...of('AWS::IAM::ManagedPolicy')].map(({ PolicyDocument }) =>
    (PolicyDocument as { Statement: { Action: string[]; Resource: string[] }[] }).Statement.filter(
      ({ Resource }) => /log-archive|999988887777/.test(String(Resource)),
    )
      .flatMap(({ Action }) => Action)
      .sort(),
  );
  const reading = ['kms:Decrypt', 's3:GetBucketLocation', 's3:GetObject', 's3:ListBucket'];
  // The analysts, and the function that writes the rollups.
  expect(granted.filter((actions) => actions.length > 0)).toEqual([reading, reading]);
});

test('a prefix may name the account, as some landing zones have it', () => {
  const layout = { format: 'text', hive: false, hourly: false } as const;
  expect(existingFolders({ prefix: 'vpc/{account}/', organizationFolder: undefined }, layout)).toEqual({
    folder: 'vpc/',
    template:
      '${aws_account_id}/AWSLogs/${aws_account_id}/vpcflowlogs/${aws_region}/${year}/${month}/${day}/',
  });
});

test("doctor takes no other folder beside the accounts' for an account", async () => {
  const existing = { bucket: 'log-archive', prefix: '{account}/{region}/' };
  const lake = testLake(synthEstate({ flowLogs: { existing, rollups: true } }));
  await lake.load(fileWith(lines(V2_HEADER, v2Line())));
  const table = lake.lake.estate.tables.find(({ name }) => name === 'vpc_flow_logs')!;
  const findings = await examine(lake.lake, table, new Date(END * 1000));
  expect(findings).toContainEqual({ status: 'ok', message: 'The newest folders match the projection.' });
});

test('SQL that names a field of the numbered table is pointed to the view', () => {
  expect(explainSql(estate, 'SELECT srcaddr FROM vpc_flow_logs')).toContain('vpc_flow_logs_by_name');
  expect(explainSql(estate, 'SELECT srcaddr FROM vpc_flow_logs_by_name')).toBeUndefined();
});

test('two formats that look alike are refused', () => {
  expect(() => checkFormats([{ fields: ['bytes', 'packets'] }, { fields: ['packets', 'bytes'] }])).toThrow(
    'flowLogIds',
  );
});
