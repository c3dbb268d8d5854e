import { STARTER } from '../../lib/datasets/flow-logs/starter';

test.each([
  ['vpc-01234567, tgw-89abcdef,vpc-01234567', { sources: ['vpc-01234567', 'tgw-89abcdef'] }],
  ['s3://logs', { existing: { bucket: 'logs' } }],
  ['s3://logs/AWSLogs/', { existing: { bucket: 'logs' } }],
  ['s3://logs/network', { existing: { bucket: 'logs', prefix: 'network/' } }],
  ['S3://logs/a/b/AWSLogs', { existing: { bucket: 'logs', prefix: 'a/b/' } }],
  ['s3://logs/AWSLogs/o-a1b2c3d4e5/', { existing: { bucket: 'logs', organizationFolder: 'o-a1b2c3d4e5' } }],
])('init --flow-logs %s', async (where, settings) => {
  expect((await STARTER.propose(where)).config).toEqual({
    flowLogs: { ...settings, inventory: true, rollups: true },
  });
});

const PLAIN = 'AWSLogs/111122223333/vpcflowlogs/eu-west-1';
const HIVE = 'AWSLogs/aws-account-id=111122223333/aws-service=vpcflowlogs/aws-region=eu-west-1';
const FILE = '111122223333_vpcflowlogs_eu-west-1_fl-0123abcd_20250301T1005Z_0a1b2c3d.log';
const plain = { regions: ['eu-west-1'], hiveCompatiblePartitions: false };
const hive = { regions: ['eu-west-1'], hiveCompatiblePartitions: true };

test.each([
  ['a/b/AWSLogs/111122223333/vpcflowlogs/', { prefix: 'a/b/' }, { hiveCompatiblePartitions: false }],
  ['AWSLogs/111122223333/CloudTrail/us-east-1/', {}, { hiveCompatiblePartitions: false }],
  ['AWSLogs/aws-account-id=111122223333', {}, { hiveCompatiblePartitions: true }],
  [`net/${PLAIN}/2025/`, { prefix: 'net/' }, plain],
  [`${PLAIN}/2025/03/01/`, {}, plain],
  [`${PLAIN}/2025/03/01/10`, {}, { ...plain, perHourPartition: true }],
  [`${PLAIN}/2025/03/01/${FILE}.gz`, {}, { ...plain, perHourPartition: false, fileFormat: 'plain-text' }],
  [`o-a1b2c3d4e5/${PLAIN}`, { prefix: 'o-a1b2c3d4e5/' }, plain],
  ['AWSLogs/o-a1b2c3d4e5/111122223333/vpcflowlogs/eu-west-1/', { organizationFolder: 'o-a1b2c3d4e5' }, plain],
  [`${HIVE}/year=2025/month=03/`, {}, hive],
  [
    `${HIVE}/year=2025/month=03/day=01/hour=10/${FILE}.parquet`,
    {},
    { ...hive, perHourPartition: true, fileFormat: 'parquet' },
  ],
])('init --flow-logs takes what s3://logs/%s shows', async (key, place, settings) => {
  expect((await STARTER.propose(`s3://logs/${key}`)).config).toEqual({
    flowLogs: {
      existing: { bucket: 'logs', ...place },
      accounts: ['111122223333'],
      ...settings,
      inventory: false,
      rollups: true,
    },
  });
});

test('init --flow-logs warns only of what the URL does not show', async () => {
  const { warnings, notes } = await STARTER.propose(`s3://logs/${HIVE}/`);
  expect(warnings[0]).toContain(": AWS's 14 default fields, text files, a folder for each day. ");
  expect(notes[0]).toContain('flowLogs.inventory');
});

test.each([
  ['my-bucket', /vpc-0123456789abcdef0/],
  [' , ', /is empty/],
  ['s3://', /The bucket in --flow-logs/],
])('init --flow-logs %j is refused', (where, message) => {
  expect(() => STARTER.propose(where)).toThrow(message);
});
