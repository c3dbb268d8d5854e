import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { filesBelow } from '../../lib/core/disk';
import { duckdb } from '../support/duckdb';
import { fileWith, scratch } from '../support/files';
import { V2_HEADER, lines, synthetic, v2Line } from '../support/flow-logs';
import { testLake, type TestLake } from '../support/lake';
import { synthEstate } from '../support/synth';

const estate = synthEstate({ flowLogs: {} });
const TWO_ROWS = lines(V2_HEADER, v2Line({ bytes: 40 }), v2Line({ bytes: 2 }));
const totals = async (lake: TestLake) =>
  (await lake.rows('SELECT count(*) AS n, sum(bytes) AS bytes FROM vpc_flow_logs'))[0];
const stored = (count: number) => ({
  counts: { read: count, stored: count, dropped: 0, rejected: 0 },
  failed: 0,
});

test.each(
  Object.entries({
    gzip: gzipSync(TWO_ROWS),
    'gzip members back to back': Buffer.concat([
      gzipSync(TWO_ROWS.slice(0, 150)),
      gzipSync(TWO_ROWS.slice(150)),
    ]),
    CRLF: TWO_ROWS.replaceAll('\n', '\r\n'),
    'CR alone': TWO_ROWS.replaceAll('\n', '\r'),
    'no last line feed': TWO_ROWS.trimEnd(),
    'UTF-16 with a mark': Buffer.from(`\uFEFF${TWO_ROWS}`, 'utf16le'),
    'gzipped big-endian UTF-16': gzipSync(Buffer.from(TWO_ROWS, 'utf16le').swap16()),
    'a Latin-1 title': Buffer.from(`Journaux réseau\n${TWO_ROWS}`, 'latin1'),
  }),
)('reads %s', async (_, contents) => {
  const lake = testLake(estate);
  expect(await lake.load(fileWith(contents))).toEqual(stored(2));
  expect(await totals(lake)).toEqual({ n: 2, bytes: 42 });
});

test('inputs of one load have no rows of each other, though each is shorter than the last', async () => {
  const lake = testLake(estate);
  const files = [9, 8, 7, 6, 5, 4, 3, 2, 1].map((count) =>
    fileWith(lines(V2_HEADER, ...Array.from({ length: count }, () => v2Line({ bytes: count })))),
  );

  expect(await lake.load(files)).toEqual(stored(45));
  expect(await totals(lake)).toEqual({ n: 45, bytes: 285 });
  expect(filesBelow(join(lake.root, 'staging'))).toEqual([]);
});

test('bad lines are kept with file, line and reason', async () => {
  const lake = testLake(estate);
  const file = fileWith(`${TWO_ROWS}=cmd "x"\n`);
  await lake.load(file);
  const [errors] = filesBelow(join(lake.root, 'errors'));
  expect(JSON.parse(readFileSync(join(lake.root, 'errors', errors), 'utf8'))).toEqual({
    file,
    line: 4,
    reason: 'the line has 2 values where the format has 14',
    text: '=cmd "x"',
  });
});

test('the same file adds nothing, under any name, and a changed one is pointed out', async () => {
  const lake = testLake(estate);
  const file = fileWith(TWO_ROWS);
  expect(await lake.load([file, fileWith(TWO_ROWS, 'copy.log')])).toEqual(stored(2));
  expect(await lake.load(file)).toEqual(stored(0));
  expect(lake.said.at(-1)).toBe(
    `Already loaded, so nothing was added from: ${file}. To load afresh, add --replace.`,
  );
  expect(await totals(lake)).toMatchObject({ n: 2 });

  writeFileSync(file, TWO_ROWS + lines(v2Line()));
  await lake.load(file);
  expect(lake.said.at(-1)).toContain('has changed since it was loaded');
  for (let again = 0; again < 2; again++) await lake.load(file, { replace: true });
  expect(await totals(lake)).toEqual({ n: 3, bytes: 1042 });
});

test.each([
  [
    'the gzip data is damaged or cut short',
    gzipSync(synthetic({ rows: 100_000 }), { level: 1 }).subarray(0, -9),
  ],
  ['not readable as Parquet', Buffer.from('PAR1 and no more')],
  ['the zip file is damaged', Buffer.from('PK\x03\x04')],
  ['this is a zstd file', Buffer.from('28b52ffd', 'hex')],
  ['not UTF-8 or UTF-16 text', Buffer.from([1, 2, 3, 0, 0, 0, 7])],
  ['a line longer than 16 MiB', Buffer.alloc(17 * 2 ** 20, 'x')],
  ['name its fields with --fields', Buffer.from('10.0.0.1 42\n')],
])('stores nothing of a file that fails with "%s", and all of the others', async (message, contents) => {
  const lake = testLake(estate);
  const bad = fileWith(contents, 'bad');
  expect(await lake.load([bad, fileWith(TWO_ROWS)])).toEqual({ ...stored(2), failed: 1 });
  expect(lake.said).toEqual([expect.stringContaining(message)]);
  expect(lake.said[0]).toContain(bad);
  expect(lake.keys()).toHaveLength(1);
  expect(filesBelow(join(lake.root, 'staging'))).toEqual([]);
});

test.each([
  ['before', [TWO_ROWS, gzipSync(TWO_ROWS)]],
  ['after', [gzipSync(TWO_ROWS), TWO_ROWS]],
])('a file adds nothing when its unzipped twin is loaded %s it', async (_, twins) => {
  const together = testLake(estate);
  const apart = testLake(estate);
  await together.load(twins.map((twin) => fileWith(twin)));
  for (const twin of twins) await apart.load(fileWith(twin));
  expect([await totals(together), await totals(apart)]).toEqual(Array(2).fill({ n: 2, bytes: 42 }));
});

test('reads a file that Firehose wrote: 20 MB of records with nothing between them', async () => {
  const record = JSON.stringify({ message: v2Line() + ' '.repeat(900) });
  expect(await testLake(estate).load(fileWith(record.repeat(20_000)))).toEqual(stored(20_000));
});

test('a refused file loads once its fields are named', async () => {
  const lake = testLake(estate);
  const file = fileWith('10.0.0.1 42\n');
  await lake.load(file);
  expect(await lake.load(file, { fields: '${srcaddr} ${bytes}' })).toEqual(stored(1));
  await expect(lake.load(file, { fields: 'srcadr,bytes' })).rejects.toThrow('Did you mean "srcaddr"?');
});

describe('where a row goes', () => {
  const placeOf = async (contents: string, name?: string) => {
    const lake = testLake(estate);
    const folder = scratch();
    fileWith(contents, name, folder);
    await lake.load(folder);
    const sql = "SELECT concat_ws(' ', aws_account_id, aws_region, dt, hour) AS place FROM flows";
    return (await lake.rows(sql)).map(({ place }) => place);
  };

  test('by its own account, region and end, or else its start', async () => {
    expect(await placeOf('account-id region start end\n444455556666 eu-west-1 1700000000 -\n')).toEqual([
      '444455556666 eu-west-1 2023-11-14 22',
    ]);
  });

  test('by the folders or the name that AWS gave the file', async () => {
    const row = 'account-id bytes\nunknown 1\n';
    expect(await placeOf(row, 'AWSLogs/444455556666/vpcflowlogs/ap-south-1/2024/02/29/23/a.log')).toEqual([
      '444455556666 ap-south-1 2024-02-29 23',
    ]);
    expect(
      await placeOf(row, '444455556666_vpcflowlogs_us-gov-west-1_fl-1234abcd_20240229T0555Z_fe123456.log'),
    ).toEqual(['444455556666 us-gov-west-1 2024-02-29 05']);
  });

  test("into the lake's own partition, at the time of loading, when nothing says otherwise or what it says is no folder", async () => {
    const hour = () => new Date().toISOString().slice(0, 13).replace('T', ' ');
    const before = hour();
    const [place] = await placeOf('account-id region\n../../x ../y\n');
    const after = hour();
    expect([before, after].map((time) => `111122223333 us-east-1 ${time}`)).toContain(place);
  });
});

test('rows that Athena would not see are read, with the settings to change', async () => {
  const lake = testLake(synthEstate({ account: '111122223333', flowLogs: {} }));
  await lake.load(
    fileWith('account-id region end\n444455556666 eu-west-1 1400000000\n111122223333 us-east-1 4000000000\n'),
  );
  const warnings = lake.said.splice(0);
  expect(warnings).toEqual([
    expect.stringMatching(/would not see 1 file .* aws_account_id 444455556666.*flowLogs.accounts/),
    expect.stringMatching(/aws_region eu-west-1 only if deployed to that region. Set "region"/),
    expect.stringMatching(/2 files .* year 2014, 2096. Set "since" to 2014-01-01/),
  ]);
  expect(await totals(lake)).toMatchObject({ n: 2 });
  expect(lake.said).toEqual(warnings);

  // A later command does not repeat them, unless the setting has changed.
  const again = testLake(lake.lake.estate, lake.root);
  await totals(again);
  expect(again.said).toEqual([]);
  const changed = testLake(synthEstate({ account: '777788889999', flowLogs: {} }), lake.root);
  await totals(changed);
  expect(changed.said).toEqual([expect.stringMatching(/would not see 2 files .* aws_account_id/)]);
});

describe('Parquet', () => {
  async function parquetOf(select: string, name = 'in.parquet') {
    const path = join(scratch(), name);
    await duckdb(`COPY (${select}) TO '${path}' (FORMAT parquet, COMPRESSION zstd)`);
    return path;
  }

  test('rewritten by other tools is read by name, whatever became of its types', async () => {
    const lake = testLake(estate);
    const file = await parquetOf(`SELECT * FROM (VALUES
      (1122223333, 443.0::DOUBLE, '42', TIMESTAMP '2025-03-01 09:07:30', 'Ops team', '09'),
      (1122223333, 'NaN'::DOUBLE, NULL, TIMESTAMP '2025-03-01 09:07:31', NULL, '09'),
      (1122223333, 1.5::DOUBLE, '1', TIMESTAMP '2025-03-01 09:07:32', '', '09')
    ) t("account-id", "DstPort", bytes, "end", instance_tag, hour)`);
    expect((await lake.load(file)).counts).toMatchObject({ stored: 2, rejected: 1 });
    expect(lake.said[0]).toBe(`${file}:3: dstport is "1.5", which is not a port from 0 to 65535`);
    expect(
      await lake.rows('SELECT account_id, dstport, bytes, "end", instance_tag FROM vpc_flow_logs ORDER BY 4'),
    ).toEqual([
      { account_id: '001122223333', dstport: 443, bytes: 42, end: 1740820050, instance_tag: 'Ops%20team' },
      { account_id: '001122223333', dstport: null, bytes: null, end: 1740820051, instance_tag: '-' },
    ]);
  });

  test('synced from S3 keeps its folders and bytes', async () => {
    const first = testLake(estate);
    const second = testLake(estate);
    await first.load(fileWith(synthetic({ rows: 500 })));
    fileWith('not data', '_SUCCESS', join(first.root, 'data'));
    expect(await second.load(join(first.root, 'data'))).toEqual(stored(500));
    const contents = (lake: TestLake) =>
      lake
        .keys()
        .filter((key) => key !== '_SUCCESS')
        .map((key) => [key.replace(/_\w{8}\.log/, ''), readFileSync(join(lake.root, 'data', key), 'hex')]);
    expect(contents(second)).toEqual(contents(first));
  });

  test("with AWS's name but rows of other hours is sorted like any file", async () => {
    const lake = testLake(estate);
    const name = '111122223333_vpcflowlogs_us-east-1_fl-1234abcd_20250301T0905Z_fe123456.log.parquet';
    await lake.load(await parquetOf('SELECT unnest([1740820050, 1740830050])::BIGINT AS "end"', name));
    expect(await lake.rows('SELECT hour FROM flows ORDER BY 1')).toEqual([{ hour: '09' }, { hour: '11' }]);
  });

  test('of something else is refused', async () => {
    const lake = testLake(estate);
    expect(await lake.load(await parquetOf('SELECT 1 AS id, 2 AS type, 3 AS price'))).toMatchObject({
      failed: 1,
    });
    expect(lake.said[0]).toContain('not flow log fields: id, type, price');
  });
});

test('paths are text, whatever is in them', async () => {
  const odd = "it's [a] *? $x é year=1";
  const lake = testLake(estate, join(scratch(), odd));
  await lake.load(fileWith(TWO_ROWS, `${odd}.log`));
  const again = testLake(estate);
  await again.load(join(lake.root, 'data'));
  expect(await lake.run('SELECT year, sum(bytes) AS bytes FROM flows GROUP BY 1')).toMatchObject({
    rows: [{ year: '2025', bytes: 42 }],
    files: 1,
  });
  expect(await totals(again)).toEqual({ n: 2, bytes: 42 });
});

test('a commit that was cut off is finished by whoever opens the lake next', async () => {
  const lake = testLake(estate);
  await lake.load(fileWith(lines(v2Line(), v2Line({ end: '2025-03-02T00:00:00' }))));
  const [moved] = lake.keys();
  const unfinished = join(lake.root, 'committed', '1-x', 'data', moved);
  mkdirSync(dirname(unfinished), { recursive: true });
  renameSync(join(lake.root, 'data', moved), unfinished);
  expect(await totals(testLake(estate, lake.root))).toMatchObject({ n: 2 });
});

test("the demo's rows go when real ones come, even identical ones", async () => {
  const lake = testLake(estate);
  await lake.load([fileWith(TWO_ROWS), fileWith(lines(v2Line()))], { demo: true });
  await lake.load(fileWith(TWO_ROWS));
  expect(await totals(lake)).toEqual({ n: 2, bytes: 42 });
  expect(lake.said).toEqual([expect.stringContaining("Removed the demo's synthetic rows")]);
});

test('a folder that is no lake, or a lake of a later format, is left alone', () => {
  expect(() => testLake(estate, dirname(dirname(fileWith('mine', 'data/a'))))).toThrow(
    'has a "data" of its own',
  );
  expect(() => testLake(estate, dirname(fileWith('{"format":2}', 'lake.json')))).toThrow(
    'a lake of format 2',
  );
});

test('of several copies, the first named is the one that is loaded', async () => {
  for (let run = 0; run < 10; run++) {
    const lake = testLake(estate);
    const copies = ['a', 'b', 'c'].map((name) => fileWith('version bytes\n2 1\n', name));
    await lake.load(copies);
    expect(lake.said[0]).toContain(`added from: ${copies[1]}, ${copies[2]}.`);
  }
});

test('a lock that a killed process with this pid left is taken over', async () => {
  const lake = testLake(estate);
  fileWith('', `lock/${process.pid}`, lake.root);
  expect(await lake.load(fileWith(TWO_ROWS))).toEqual(stored(2));
});
