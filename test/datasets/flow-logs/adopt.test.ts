import type { ObjectStore, StoredFile } from '../../../lib/backends/object-store';
import { propose } from '../../../lib/datasets/flow-logs/existing/proposal';
import { onePerFlowLog, readKey, sampleFiles } from '../../../lib/datasets/flow-logs/existing/samples';

const fileIn = (folder: string, id: string) => ({
  url: `s3://logs/AWSLogs/111122223333/vpcflowlogs/us-east-1/${folder}/a_${id}_b.log.gz`,
  size: 1,
  modified: 0,
});

const described = (folder: string, id: string, fields: string) => ({
  ...readKey(fileIn(folder, id))!,
  isText: true,
  fields: fields.split(' '),
  kmsKey: undefined,
});

const FOUR = 'srcaddr dstaddr bytes start';

test('a flow log is judged by its newest file, and dated by its oldest', () => {
  const files = ['2024/01/05', '2025/03/01', '2024/06/30'].map((day) => fileIn(day, 'fl-1'));
  expect(onePerFlowLog(files)).toMatchObject([{ file: files[1], day: '2024-01-05' }]);
});

test('logs by the hour beside logs by the day get one table of days, which knows both formats', () => {
  const { config, warnings } = propose([
    described('2025/03/01', 'fl-1', FOUR),
    described('2025/03/01/10', 'fl-2', 'bytes start dstaddr srcaddr'),
  ])!;
  expect(warnings).toEqual([]);
  expect(config).toMatchObject({
    flowLogs: { perHourPartition: false, existing: { otherFormats: [{ flowLogIds: ['fl-2'] }] } },
  });
});

test('lines of an unknown format are told from a known one of their length, or warned of', () => {
  const known = [described('2025/03/01', 'fl-1', FOUR), described('2025/03/01', 'fl-2', `${FOUR} end`)];
  const beside = (fields: string) => propose([...known, described('2025/03/01', 'fl-3', fields)])!;
  expect(beside(`${FOUR} tgw-id`)).toMatchObject({
    config: { flowLogs: { existing: { otherFormats: [{ flowLogIds: ['fl-2'] }] } } },
    warnings: [expect.stringContaining('passed over')],
  });
  expect(beside('tgw-id bytes start end').warnings).toEqual([expect.stringContaining("read as a VPC's")]);
});

test.each([
  ['day', '2025/03/20', '2025/03/21'],
  ['hour', '2025/03/21/09', '2025/03/21/10'],
])('a flow log is found though the newest %s has none of its files yet', async (_, before, newest) => {
  const files = [fileIn('2025/03/01', 'fl-1'), fileIn(before, 'fl-2'), fileIn(newest, 'fl-1')];
  const list: ObjectStore['list'] = async (folder) => {
    const below = files.filter(({ url }) => url.startsWith(folder));
    const folders = below.map(({ url }) => url.slice(0, url.indexOf('/', folder.length) + 1));
    return {
      folders: [...new Set(folders)].filter(Boolean),
      files: below.filter((_, index) => folders[index] === '') as unknown as StoredFile[],
    };
  };
  expect(await sampleFiles({ list } as ObjectStore, 's3://logs/')).toEqual(files);
});

test.each([
  [['central/us-east-1/', 'central/us-east-1/'], 'central/us-east-1/'],
  [['logs/us-east-1/', 'logs/eu-west-1/'], 'logs/{region}/'],
  [['111122223333/', '111122223333/'], '111122223333/'],
  [['111122223333/us-east-1/', '444455556666/us-east-1/'], '{account}/us-east-1/'],
])('the prefixes %j of two accounts in two regions are read as %s', (prefixes, expected) => {
  const files = ['111122223333/vpcflowlogs/us-east-1', '444455556666/vpcflowlogs/eu-west-1'].map(
    (place, index) => ({
      ...fileIn('', ''),
      url: `s3://logs/${prefixes[index]}AWSLogs/${place}/2025/03/01/a_fl-${index}_b.log.gz`,
    }),
  );
  expect(onePerFlowLog(files).map(({ prefix }) => prefix)).toEqual([expected, expected]);
});
