import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { readEstate } from '../../../lib/assembly/estate';
import { JsonSplitter } from '../../../lib/input/json-splitter';
import { duckdb } from '../../support/duckdb';
import { copyOf, fileWith } from '../../support/files';
import { lines } from '../../support/flow-logs';
import { hours, testLake } from '../../support/lake';
import { assemblyOf, synthEstate } from '../../support/synth';

const ORDERS = {
  columns: { id: 'bigint', at: 'timestamp', note: 'string', tags: 'map<string,int>' },
  time: 'at',
  key: ['id'],
};
const estate = synthEstate({
  streams: {
    orders: ORDERS,
    arrivals: {
      ...ORDERS,
      partitionBy: 'arrival',
      format: 'orc',
      compression: 'gzip',
      rawBackup: true,
      source: 'kinesis',
    },
  },
});

const AT = '2025-03-01T09:07:30Z';
const ROWS = [
  { id: 1, at: AT, note: 'é, "x" }{ ]', tags: { A: 1 } },
  { id: 2, at: AT },
];
const [FIRST, SECOND] = ROWS.map((row) => JSON.stringify(row));
const CSV = lines('id,at,note,tags', `1,${AT},"é, ""x"" }{ ]","{""A"":1}"`, `2,${AT},,`);

async function loaded(contents: string | Buffer, table = 'orders', from = estate) {
  const lake = testLake(from);
  const file = fileWith(contents, 'input');
  return { ...lake, file, ...(await lake.load(file, { table })) };
}

test.each(
  Object.entries({
    'JSON lines': lines(FIRST, '', SECOND),
    'an array on one line': JSON.stringify(ROWS),
    'a pretty-printed array': JSON.stringify(ROWS, null, 2),
    'an array with a row on each line': `[${FIRST},\n${SECOND}]`,
    'an array on each line': lines(`[${FIRST}]`, `[${SECOND}]`),
    'pretty-printed objects': ROWS.map((row) => JSON.stringify(row, null, 2)).join('\n'),
    'objects back to back, gzipped': gzipSync(FIRST + SECOND),
    'UTF-16 JSON with CRLF': Buffer.from(`\uFEFF${FIRST}\r\n${SECOND}\r\n`, 'utf16le'),
    CSV,
    'CSV with a mark, a title, blank rows and an upper-case header': `\uFEFFOrders, March\r\n\r\n${CSV.replace('id,at', 'ID, At').replaceAll('\n', '\r\n,,,\r\n')}`,
    'semicolons and a repeated header': lines(
      'id;at;note;tags',
      `1;${AT};"é, ""x"" }{ ]";{"A":1}`,
      'id;at;note;tags',
      `2;${AT};;`,
    ),
    'tabs, also at the end': lines(
      'id\tat\tnote\ttags\t',
      `1\t${AT}\té, "x" }{ ]\t{"A":1}\t`,
      `2\t${AT}\t\t\t`,
    ),
  }),
)('reads %s', async (_, contents) => {
  const { counts, rows, said } = await loaded(contents);
  expect([counts, said]).toEqual([{ read: 2, stored: 2, dropped: 0, rejected: 0 }, []]);
  const rest = { at: '2025-03-01 09:07:30.000', extra_fields: null, dt: '2025-03-01', hour: '09' };
  expect(await rows('SELECT * FROM orders ORDER BY id')).toEqual([
    { ...ROWS[0], ...rest },
    { id: 2, note: null, tags: null, ...rest },
  ]);
});

test('in CSV, NA is NULL in a number and text in a string', async () => {
  expect(await (await loaded('id,note\nNA,NA\n')).rows('SELECT id, note FROM orders')).toEqual([
    { id: null, note: 'NA' },
  ]);
});

test('a comma is a decimal mark where the other numbers show it, and only in a number', async () => {
  const sales = synthEstate({
    streams: { sales: { columns: { n: 'int', price: 'decimal(9,3)', note: 'string' } } },
  });
  const semicolons = await loaded(lines('n;Price;note', '1;-1,250;1,5', '1,5;2;'), 'sales', sales);
  expect(await semicolons.rows('SELECT n, price, note FROM sales')).toEqual([
    { n: 1, price: '-1.250', note: '1,5' },
  ]);
  expect((await loaded(lines('n,price', '1,"1,250"'), 'sales', sales)).counts).toMatchObject({
    stored: 0,
    rejected: 1,
  });
});

test('a load mentions mistyped keys, and quotes that may have swallowed rows', async () => {
  expect((await loaded(`{"id":1,"at":"${AT}","nte":"x"}`)).said).toEqual([
    expect.stringMatching(/extra_fields.*nte \(did you mean note\?\)/),
  ]);
  expect((await loaded(`at,note\n${AT},"a\n${AT},b\n${AT},12"\n`)).said).toEqual([
    expect.stringContaining(':2: a quoted cell holds lines that look like rows'),
  ]);
});

test('a file of rejected rows can be loaded again without piling up errors', async () => {
  const { load, file, rows } = await loaded('{"id":"x"}');
  expect((await load(file, { table: 'orders' })).counts.rejected).toBe(1);
  expect(await rows('SELECT count(*) AS n FROM orders_errors')).toEqual([{ n: 1 }]);
});

test('the average of a decimal is refused with the way round', async () => {
  for (const sql of ["SELECT avg(DECIMAL '1.50')", "SELECT d / 2 FROM (VALUES DECIMAL '1.50') t (d)"])
    await expect(testLake(estate).rows(sql)).rejects.toThrow('locally, CAST it AS double');
});

test('SHOW TABLES and DESCRIBE answer from the templates', async () => {
  const { rows } = testLake(estate);
  expect(await rows('show tables;')).toContainEqual({ tab_name: 'orders_latest' });
  expect((await rows('DESCRIBE flowlake.orders')).slice(3, 6).map(Object.values)).toEqual([
    ['tags', 'map<string,int>'],
    ['extra_fields', 'string'],
    ['dt', 'string'],
  ]);
});

test('the splitter finds the same records wherever the chunks end', () => {
  const rows = fc.array(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 })), { maxLength: 6 });
  fc.assert(
    fc.property(rows, fc.nat(2), fc.integer({ min: 1, max: 9 }), (objects, indent, size) => {
      for (const text of [
        JSON.stringify(objects, null, indent),
        objects.map((row) => JSON.stringify(row, null, indent)).join('\n'),
      ]) {
        const splitter = new JsonSplitter('f', JsonSplitter.hasLines(text));
        const records = [
          ...(text.match(new RegExp(`[^]{1,${size}}`, 'g')) ?? []).flatMap((chunk) => splitter.push(chunk)),
          ...splitter.end(),
        ];
        expect(records.map((record) => JSON.parse(record.text))).toEqual(JSON.parse(JSON.stringify(objects)));
      }
    }),
    { seed: 8, numRuns: 1000 },
  );
});

test.each([
  [
    lines('{"id":1,"at"', FIRST, '{"id":"x"}', 'oops', SECOND),
    [':1: the record is not valid JSON', ':3: id is not a whole number', ':4: the record is not'],
  ],
  [
    `[\n${FIRST},\n  7,\n{"id":\n1.5},${SECOND}]`,
    [':3: a row is not a JSON object', ':4: id is not a whole number'],
  ],
  [
    ROWS.map((row) => JSON.stringify(row, null, 2))
      .join('\n')
      .replace(/^/, '{\n  "id": 9\n'),
    [':1: the record is not valid JSON'],
  ],
  [
    `Title\n${CSV}3,"two\nlines"\n4,never,,\n`,
    [':5: the row has 2 cells where the header has 4', ':7: at is not a real time'],
  ],
  [
    lines(FIRST, JSON.stringify({ id: 3, note: 'x'.repeat(1_030_000) }), SECOND),
    [':2: the record is larger than the 1,000 KiB'],
  ],
])('bad rows are named by line, and the rest is stored: %#', async (contents, messages) => {
  const { counts, said, file } = await loaded(contents);
  expect(counts).toMatchObject({ stored: 2, rejected: messages.length });
  expect(said.slice(0, -1)).toEqual(messages.map((message) => expect.stringContaining(file + message)));
});

test.each([
  [`[\n${FIRST},\n${SECOND}`, ':3: the file ends inside its array'],
  [`${CSV}3,"never closed\n`, ':4: not readable as CSV'],
  ['a,b\n1,2\n', 'neither JSON nor CSV with a header that names any of the columns id, at'],
])('a file that cannot be read is refused whole: %#', async (contents, message) => {
  const { failed, said, keys } = await loaded(contents);
  expect([failed, said, keys()]).toEqual([1, [expect.stringContaining(message)], []]);
});

test("objects have Firehose's keys, and a rejected record can be read in the errors table", async () => {
  const { keys, root, saved } = await loaded(lines(FIRST, '{"id":"é"}'));
  const name = 'orders-1-\\d{4}(-\\d\\d){5}-[0-9a-f-]{36}';
  expect(keys()).toEqual([
    expect.stringMatching(new RegExp(`^orders/dt=2025-03-01/hour=09/${name}\\.parquet$`)),
    expect.stringMatching(new RegExp(`^orders_errors/dt=[\\d-]{10}/processing-failed/${name}$`)),
  ]);
  expect(JSON.parse(readFileSync(join(root, 'data', keys()[1]), 'utf8'))).toMatchObject({
    attemptsMade: 1,
    arrivalTimestamp: expect.any(Number),
    errorCode: 'Lambda.ProcessingFailedStatus',
    rawData: Buffer.from('{"id":"é"}').toString('base64'),
  });
  // The digest is from: printf '{"id":"é"}' | sha256sum
  expect(await saved('orders_rejected')).toMatchObject([
    { record: '{"id":"é"}', error_code: 'Lambda.ProcessingFailedStatus', digest: '76be78880f84a68f' },
  ]);
});

test('an envelope over two hours is put back and stored, and an old row is filed by arrival with a word on since', async () => {
  const logEvents = [AT, '2025-03-01T10:00:00Z', '2020-01-01T00:00:00Z'].map((at, id) => ({
    message: JSON.stringify({ id, at }),
  }));
  const { counts, rows, said } = await loaded(
    lines(
      JSON.stringify({ messageType: 'DATA_MESSAGE', logEvents }),
      '{"messageType":"CONTROL_MESSAGE","logEvents":[]}',
    ),
  );
  expect(counts).toEqual({ read: 4, stored: 3, dropped: 1, rejected: 0 });
  expect(
    await rows("SELECT if(dt > '2025-03-01', 'arrival', hour) AS place FROM orders ORDER BY id"),
  ).toEqual(['09', '10', 'arrival'].map((place) => ({ place })));
  expect(said).toEqual([expect.stringMatching(/1 row went into the partition of this hour.*"since"/)]);
});

test('by arrival, as ORC, with gzip and a raw backup', async () => {
  const { keys, root, rows, said } = await loaded(lines(FIRST, SECOND), 'arrivals');
  expect(said).toEqual(['arrivals is ORC in AWS. Locally it is stored as Parquet.']);
  expect(await rows("SELECT count(*) AS n FROM arrivals WHERE dt > '2025-03-01'")).toEqual([{ n: 2 }]);
  const [data, raw] = keys().map((key) => join(root, 'data', key));
  expect(await duckdb(`SELECT DISTINCT compression FROM parquet_metadata('${data}')`)).toEqual([['GZIP']]);
  expect(gunzipSync(readFileSync(raw)).toString()).toBe(FIRST + SECOND);
});

test('the latest view, and its query for a period, keep the newest row of each key and every row without one', async () => {
  const rows = [
    [1, '09', 'old'],
    [1, '10', 'new'],
    [1, '10', 'new'],
    [null, '09', 'a'],
    [null, '09', 'b'],
  ];
  const lake = await loaded(
    lines(...rows.map(([id, hour, note]) => JSON.stringify({ id, at: `2025-03-01 ${hour}:00:00`, note }))),
  );
  expect(await lake.rows('SELECT note FROM orders_latest ORDER BY 1')).toEqual(
    ['a', 'b', 'new'].map((note) => ({ note })),
  );
  const within = async (from: string, to: string) =>
    (await lake.saved('orders_latest_in_period', hours(from, to))).map(({ note }) => note).sort();
  expect(await within('2025-03-01T09', '2025-03-01T10')).toEqual(['a', 'b', 'old']);
  expect(await within('2025-03-01T10', '2025-03-02T00')).toEqual(['new']);
});

test('several batches, with the same file adding nothing the second time', async () => {
  const lake = await loaded(
    lines(
      ...Array.from({ length: 30_000 }, (_, id) =>
        JSON.stringify({ id, at: 1740820050 + id, note: 'x'.repeat(60) }),
      ),
    ),
  );
  expect((await lake.load(lake.file, { table: 'orders' })).counts.read).toBe(0);
  expect(
    await lake.run("SELECT count(*) AS n, sum(id) AS ids FROM orders WHERE dt = '2025-03-01'"),
  ).toMatchObject({ rows: [{ n: 30_000, ids: 449_985_000 }], files: 9 });
});

describe('a transform with a fault', () => {
  function broken(change: string) {
    const from = readEstate(copyOf(assemblyOf({ streams: { orders: ORDERS } })));
    const bundle = join(from.streams[0].transform!.folder, 'index.js');
    const wrapper = `const inner = module.exports.handler; module.exports = { handler: async (...given) => { const reply = await inner(...given); ${change}; return reply; } };`;
    writeFileSync(bundle, `${readFileSync(bundle, 'utf8')}\n;{${wrapper}}`);
    return loaded(lines(FIRST, SECOND), 'orders', from);
  }

  test('that leaves an offset in a time is caught by the conversion', async () => {
    const { counts, keys, saved } = await broken(
      `reply.records[0].data = btoa('{"at":"2025-03-01T09:00:00+02:00"}')`,
    );
    expect(counts).toEqual({ read: 2, stored: 1, dropped: 0, rejected: 1 });
    expect(keys()[1]).toContain('/format-conversion-failed/');
    expect(await saved('orders_rejected')).toMatchObject([
      { error_code: 'DataFormatConversion.MalformedData' },
    ]);
  });

  test.each([
    ['reply.records.pop()', 'did not answer every record exactly once'],
    ["reply.records[0].result = 'Dropped'", '1 cannot be accounted for'],
  ])('such as %s stores nothing', async (change, message) => {
    const { said, keys } = await broken(change);
    expect([said, keys()]).toEqual([[expect.stringContaining(message)], []]);
  });
});

test('stored rows survive a new or wider column, and a narrower one is refused', async () => {
  const withColumns = (columns: object) => synthEstate({ streams: { t: { columns } } });
  const { root } = await loaded('{"n":1,"s":{"a":2}}', 't', withColumns({ n: 'int', s: 'struct<a:int>' }));
  const wider = testLake(withColumns({ more: 'date', n: 'bigint', s: 'struct<b:string,a:bigint>' }), root);
  expect(await wider.rows('SELECT more, n, s FROM t')).toEqual([{ more: null, n: 1, s: { a: 2, b: null } }]);
  expect(() => testLake(withColumns({ n: 'string', s: 'struct<a:int>' }), root)).toThrow(
    'they have n int, and it has string',
  );
});

test('among many records, each fault keeps its line, and no row is lost or doubled', async () => {
  const faults: Record<number, string> = {
    700: '{"id":"seven","at":"2025-03-01T09:07:30Z"}',
    2900: '{"id":1,"tags":{}',
  };
  const rows = Array.from({ length: 6000 }, (_, id) => {
    const at = id % 1500 === 1499 || id > 5000 ? '2025-03-01T10:00:00Z' : AT;
    return faults[id + 1] ?? JSON.stringify({ id, at, ...(id === 4000 && { other: 1 }) });
  });
  const lake = await loaded(lines(...rows));

  expect(lake.counts).toEqual({ read: 6000, stored: 5998, dropped: 0, rejected: 2 });
  expect(lake.said.join('\n')).toMatch(/input:700: [^]*input:2900: [^]*no column declares them: other/);
  expect(await lake.rows('SELECT hour, count(DISTINCT id) AS n FROM orders GROUP BY 1 ORDER BY 1')).toEqual([
    { hour: '09', n: 4996 },
    { hour: '10', n: 1002 },
  ]);
});

test('lines are cut into the same records whole as a character at a time', () => {
  const piece = fc.constantFrom('{', '}', '[', ']', '"', '\\', '\n', ',', ' ', '{"a":', '"b"', '{}');
  const property = fc.property(fc.array(piece, { maxLength: 25, size: 'max' }), (pieces) => {
    const text = `${pieces.join('')}\n`;
    const slow = new JsonSplitter('f', true);

    expect(new JsonSplitter('f', true).push(text)).toEqual([...text].flatMap((char) => slow.push(char)));
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
