import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig } from '../../lib/config/load-config';
import { configJsonSchema } from '../../lib/config/schema';
import { ROOT, fileWith } from '../support/files';

test('the committed JSON Schema is current (npm run schema)', () => {
  expect(JSON.parse(readFileSync(join(ROOT, 'flowlake.schema.json'), 'utf8'))).toEqual(configJsonSchema());
});

const TEXT = '{\r\n  // a comment\r\n  "name": "acme",\r\n}';
test.each([
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['UTF-16', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
  ['big-endian UTF-16 without a mark', Buffer.from(TEXT, 'utf16le').swap16()],
])('reads %s, with comments and a trailing comma', (_, bytes) => {
  expect(loadConfig(fileWith(bytes))).toEqual({ name: 'acme', since: '2025-01-01' });
});

test.each([
  ['{\n"flowlogs": {}}', 'c.json:2: flowlogs is not a setting. Did you mean "flowLogs"?'],
  [
    '{"flowLogs": {\n\n"tags": {"instanse": []}}}',
    'c.json:3: flowLogs.tags.instanse is not a setting. Did you mean "instance"?',
  ],
  ['{"lake": {"zzzzzzzzzzzz": 1}}', 'lake.zzzzzzzzzzzz is not a setting. Choose from: bucket, prefix,'],
  [
    '{"flowLogs": {"fields": ["bytes", "src-addr"]}}',
    'flowLogs.fields[1] is "src-addr", which is not one of its values. Did you mean "srcaddr"?',
  ],
  [
    '{"flowLogs": {"maxAggregationInterval": 10}}',
    'is 10, which is not one of its values. Choose from: 60, 600.',
  ],
  [
    '{"flowLogs": {"perHourPartition": "yes"}}',
    'flowLogs.perHourPartition is "yes", but has to be of type boolean.',
  ],
  ['{"lake": {"infrequentAccessAfterDays": 7}}', 'lake.infrequentAccessAfterDays is 7, but has to be >=30.'],
  ['{"lake": {"kmsKey": "alias/aws/s3"}}', 'full ARN of a customer managed key'],
  ['{"account": 111122223333}', 'account is 111122223333, but has to be twelve digits, as text.'],
  ['{"since": "2025-02-30"}', 'since is "2025-02-30", but has to be a day'],
  ['{"name": "a",\n"name": "b"}', 'c.json:2: name is set twice.'],
  ['{\n"name": "a"\n"since": 1}', 'c.json:3: not valid JSON (comma expected).'],
  [
    '{"streams": {"a": {"columns": {\n"x": "strng"}}}}',
    'c.json:2: streams.a.columns.x is not a type: there is no "strng". Did you mean "string"?',
  ],
  [
    '{"streams": {"a": {"preset": "ventilators", "shard": 1}}}',
    'streams.a.shard is not a setting. Did you mean "shards"?',
  ],
  [
    '{"streams": {"a": {"preset": "ventilators", "time": "x"}}}',
    'streams.a.time cannot be set for a preset.',
  ],
  ['{"streams": {"a": {}}}', 'streams.a needs "columns" or a "preset".'],
  ['{"streams": {"My-Stream": {"preset": "ventilators"}}}', 'is a name that has to be a lower-case letter'],
  ['[]', 'the config is [], but has to be of type object.'],
  ['', 'c.json:1: not valid JSON'],
  ['['.repeat(100_000), 'nested more than 32 levels deep'],
])('explains mistake %#', (source, message) => {
  expect(() => loadConfig(fileWith(source, 'c.json'))).toThrow(message);
});

test('refuses a file that is missing or too large', () => {
  expect(() => loadConfig('nowhere.json')).toThrow('Cannot read nowhere.json');
  expect(() => loadConfig(fileWith(' '.repeat(2 ** 20 + 1)))).toThrow('larger than 1 MiB');
});

test('every key of the config has a description', () => {
  const undescribed: string[] = [];
  JSON.stringify(configJsonSchema(), (name, value: Record<string, { description?: string }>) => {
    if (name === 'properties')
      undescribed.push(...Object.keys(value).filter((key) => !value[key].description));
    return value;
  });
  expect(undescribed).toEqual(['$schema']);
});
