import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { PARTS } from '../../../lib/cli/init/contents';
import { streamFromSample } from '../../../lib/cli/sample';
import { UsageError } from '../../../lib/core/errors';
import { duckdb } from '../../support/duckdb';
import { fileWith, scratch } from '../../support/files';

const { starter } = PARTS.find(({ option }) => option.long === '--sample')!;

const HEADER =
  'version account-id interface-id srcaddr dstaddr srcport dstport protocol packets bytes start end action log-status';
const RECORD =
  '2 111122223333 eni-0123456789abcdef0 10.0.0.4 10.0.0.5 49152 443 6 20 4249 1740823200 1740823260 ACCEPT OK';
const TEXT = `${HEADER}\n${RECORD}\n`;

async function expectRefusal(file: string) {
  const error: unknown = await Promise.resolve(starter.propose(file)).catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  expect(String(error)).toMatch(/holds flow logs.*--flow-logs.*flowlake adopt/);
}

test.each([
  ['as AWS delivers them', gzipSync(TEXT)],
  ['without a header', RECORD],
  ['as CSV', TEXT.replaceAll(' ', ',')],
  ['as Firehose gets them', JSON.stringify({ message: RECORD })],
  ['as the AWS CLI prints them', JSON.stringify({ events: [{ timestamp: 1, message: RECORD }] }, null, 2)],
  ['of a transit gateway', 'tgw-id srcaddr dstaddr bytes\ntgw-0123456789abcdef0 10.0.0.4 10.1.0.4 100\n'],
])('init --sample refuses flow logs %s', (_, contents) => expectRefusal(fileWith(contents)));

test('init --sample refuses flow logs as Parquet', async () => {
  const file = join(scratch(), 'logs.parquet');
  await duckdb(`COPY (SELECT 'eni-01234567' AS interface_id, '10.0.0.4' AS srcaddr) TO '${file}'`);
  await expectRefusal(file);
});

test.each([
  ["a firewall's log", 'src_ip,dst_ip,bytes,action\n10.0.0.4,10.0.0.5,100,ACCEPT\n'],
  ['a list of interfaces', 'interface_id,vpc_id\neni-01234567,vpc-01234567\n'],
  ['messages', '{"message":"hello"}\n'],
])('init --sample makes a stream for %s', async (_, contents) => {
  expect((await starter.propose(fileWith(contents, 'mine.txt'))).config).toHaveProperty('streams.mine');
});

test('infer hears the advice, and still gets its stream', async () => {
  const heard = jest.fn();
  const { stream } = await streamFromSample(fileWith(TEXT.replaceAll(' ', ',')), heard);
  expect(heard.mock.calls).toEqual([[expect.stringContaining('holds flow logs')]]);
  expect(stream.columns).toHaveProperty('srcaddr', 'string');
});
