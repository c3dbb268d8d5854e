import fc from 'fast-check';
import { DEFAULT_FIELDS, FIELDS } from '../../../lib/datasets/flow-logs/fields';
import { FlowLogParser, type ParserOptions } from '../../../lib/datasets/flow-logs/reader/parser';
import type { BadLine } from '../../../lib/input/records';
import { V2_HEADER, lines, synthetic, v2Line } from '../../support/flow-logs';

function parse(text: string, options: Partial<ParserOptions> = {}, places: string[] = []) {
  const result = {
    rows: [] as string[],
    fields: [] as string[],
    bad: [] as BadLine[],
    dropped: 0,
    notices: [] as string[],
  };
  const parser = new FlowLogParser(
    {
      file: 'f.log',
      kind: 'vpc',
      columns: undefined,
      certain: false,
      lakeFields: DEFAULT_FIELDS.vpc,
      ...options,
    },
    {
      rows(run) {
        const rows = run.text.split('\n').slice(0, -1);
        expect(rows).toHaveLength(run.rows);
        result.rows.push(...rows);
        places.push(...rows.map(() => `${run.account} ${run.time}`));
        result.fields = [...run.fields];
      },
      reject: (bad) => result.bad.push(bad),
      drop: () => result.dropped++,
      notice: (message) => result.notices.push(message),
    },
  );
  parser.push(text);
  parser.end();
  return result;
}

const NODATA = '2 111122223333 eni-0a1 - - - - - - - 1700000000 1700000060 - NODATA';
const ROWS = [v2Line(), NODATA];
const CLEAN = lines(V2_HEADER, ...ROWS);
const quoted = (separator: string) => CLEAN.replace(/\S+/g, '"$&"').replaceAll(' ', separator);

describe('CSV with a column of remarks', () => {
  const header = `${V2_HEADER.replaceAll(' ', ',')},remark`;
  const row = v2Line().replaceAll(' ', ',');

  test('a quoted cell may have line breaks, and later lines keep their numbers', () => {
    expect(parse(lines(header, `${row},"seen\nbefore"`, 'broken 10.0.0.1'))).toMatchObject({
      rows: [v2Line()],
      bad: [{ line: 4 }],
    });
  });

  test('stray quotes take no row with them', () => {
    expect(parse(lines(header, `${row},"a`, `${row},b`, `${row},c"`, `${row},"d`)).rows).toHaveLength(4);
  });
});

test('a NODATA line is a row', () => {
  expect(parse(lines(NODATA))).toMatchObject({ rows: [NODATA], bad: [] });
});

test.each(
  Object.entries({
    'no header': lines(...ROWS),
    'a byte-order mark': `\uFEFF${CLEAN}`,
    'an upper-case header with underscores': lines(V2_HEADER.toUpperCase().replaceAll('-', '_'), ...ROWS),
    'a log format for a header': lines(V2_HEADER.replace(/\S+/g, '${$&}'), ...ROWS),
    'lower-case values': CLEAN.toLowerCase(),
    'runs of spaces, and padding': CLEAN.replaceAll(' ', '   ').replaceAll('\n', ' \n ').slice(0, -1),
    tabs: CLEAN.replaceAll(' ', '\t'),
    'tabs with empty cells for dashes': CLEAN.replaceAll(' ', '\t').replace(/(?<=\t)-(?=\t)/g, ''),
    'commas, also at the end': CLEAN.replaceAll(' ', ',').replaceAll('\n', ',\n'),
    'commas and no header': lines(...ROWS).replaceAll(' ', ','),
    'quotes and semicolons': quoted(';'),
    'quotes and spaces': quoted(' '),
    'blank rows': `\n${CLEAN.replaceAll('\n', '\n \n,,,\n')}`,
    'title rows': `Flow logs of the shop VPC\nExported 2025-03-02\n\n${CLEAN}`,
    'a repeated header': lines(V2_HEADER, ROWS[0], V2_HEADER, ROWS[1]),
    'numbers as floats': CLEAN.replace(' 443 6 ', ' 443.0 6.0 '),
    'exponents that lost no digit': CLEAN.replace('1700000000', '1.700000000E+09'),
    'rules under the header': lines(V2_HEADER, '------- ---', ',-,-,', ...ROWS),
    'ISO times': CLEAN.replace('1700000000 1700000060', '2023-11-14T22:13:20Z 2023-11-14T23:14:20+01:00'),
    'a CloudWatch Logs export': lines(...ROWS.map((row) => `2025-03-01T09:07:30.000Z ${row}`)),
    "the console's lines": lines(...ROWS.map((row) => `2025-03-01T10:07:30.000+01:00\t${row}`)),
    'the colours of logs tail': lines(
      ...ROWS.map((row) => `\x1b[32m2025-03-01T09:07:30+00:00\x1b[0m \x1b[36meni-0a1-all\x1b[0m ${row}`),
    ),
    "the CLI's text output": lines(...ROWS.map((row) => `EVENTS\t1700000060000\t${row}\t1700000000000`)),
    'its messages alone, as text': lines(ROWS.join('\t')),
    'its messages alone, as JSON': lines(JSON.stringify(ROWS, null, 4)),
    'parsed fields beside a remark': lines(
      ...ROWS.map((row) => {
        const values = row.split(' ');
        const fields = V2_HEADER.split(' ').map((name, at) => [name, values[at]]);
        return JSON.stringify({ ...Object.fromEntries(fields), message: 'a flow' });
      }),
    ),
    "Logs Insights' Markdown": lines(
      ...['query-string:', '```', 'fields srcAddr, dstAddr, bytes', '| filter srcAddr = "10.0.0.1"', '```'],
      ...['| @message |', '| --- |', ...ROWS.map((row) => `| ${row} |`)],
    ),
    'Firehose records': lines(...ROWS.map((message) => JSON.stringify({ message }))),
    'the output of filter-log-events': `${JSON.stringify({ events: ROWS.map((message) => ({ message })) }, null, 2)}\n`,
  }),
)('reads a file with %s like a clean one', (_, text) => {
  expect(parse(text)).toEqual({ rows: ROWS, fields: V2_HEADER.split(' '), bad: [], dropped: 0, notices: [] });
});

test.each([
  ['bogus line', 'the line has 2 values where the format has 14'],
  [`${v2Line()} more`, 'the line has 15 values where the format has 14'],
  [v2Line().slice(0, -1), 'log-status is "O", which is not one of OK, NODATA, SKIPDATA'],
  [v2Line().replace('443', '65536'), 'dstport is "65536", which is not a port from 0 to 65535'],
  [v2Line().replace(' 1000 ', ' 7.5 '), 'bytes is "7.5", which is not a whole number'],
  [v2Line().replace(' 1000 ', ' 1.42E+09 '), 'bytes is "1.42E+09"'],
  [v2Line().replace(' 1000 ', ' -1 '), 'bytes is "-1"'],
  [v2Line().replace(' 1000 ', ` ${'9'.repeat(19)} `), 'of up to 18 digits'],
  [v2Line().replace('10.0.0.5', '10.0.0.256'), 'srcaddr is "10.0.0.256", which is not an IP address'],
  [v2Line().replace(' ACCEPT', '000 ACCEPT'), 'which is not a time in Unix seconds'],
  [v2Line({ account: '1.11122E+11' }), 'account-id is "1.11122E+11", which is not an account id'],
  ['{"message": 7}', 'not JSON with flow log lines'],
  [v2Line().replace('eni-', 'x'.repeat(70_000)), 'longer than 64 KiB'],
])('keeps a bad line with its number and reason, and goes on: %#', (text, reason) => {
  const { rows, bad } = parse(lines(V2_HEADER, ROWS[0], '', text, ROWS[1]));
  expect(rows).toEqual(ROWS);
  expect(bad).toEqual([{ line: 4, text, reason: expect.stringContaining(reason) }]);
});

// A pattern that can match a dash in two ways would never come back from this line.
test.each(['vpc', 'tgw'] as const)('rejects a bad line with every %s field, most of them dashes', (kind) => {
  const fields = [...FIELDS[kind].filter((field) => field !== 'bytes'), 'bytes'];
  const row = (bytes: string) => [...fields.slice(1).map(() => '-'), bytes].join(' ');

  expect(parse(lines(fields.join(' '), row('1'), row('many'), row('2')), { kind })).toMatchObject({
    rows: [row('1'), row('2')],
    bad: [{ line: 3 }],
  });
});

// A pattern that tries every split of these digits takes seconds for each line.
test.each(['0', '1'])('rejects many lines with a very long run of %s, in any field', (digit) => {
  const cells = v2Line().split(' ');
  const long = `${digit.repeat(60_000)}é`;
  const bad = cells.map((_, index) => cells.with(index, long).join(' '));
  const result = parse(lines(V2_HEADER, v2Line(), ...bad, ...bad, ...bad));

  expect(result.rows).toEqual([v2Line()]);
  expect(result.bad).toHaveLength(3 * cells.length);
});

test.each([
  ['dstport', 65535, (value: number) => `${value}`],
  ['protocol', 255, (value: number) => `${value}`],
  ['srcaddr', 255, (value: number) => `10.${value}.0.${value}`],
] as const)('takes every %s up to %i, and none past it', (field, highest, text) => {
  const rows = Array.from({ length: highest + 500 }, (_, value) => `1700000000 1 ${text(value)}`);

  expect(parse(lines(`end bytes ${field}`, rows.join('\n'))).rows).toEqual(rows.slice(0, highest + 1));
});

test('gives back the leading zeros that a spreadsheet took from an account id', () => {
  expect(parse(lines(v2Line({ account: '1122223333' }))).rows).toEqual([v2Line({ account: '001122223333' })]);
});

test('rejects a short row of a comma-separated file, and does not fill it up', () => {
  expect(parse('bytes,packets,srcaddr\n1,2,\n3,4\n')).toMatchObject({ rows: ['1 2 -'], bad: [{ line: 3 }] });
});

test("reads the lake's own format without a header, and any other with its fields named", () => {
  const [, ...rows] = synthetic({ rows: 5, incidents: false }).trimEnd().split('\n');
  expect(parse(lines(...rows)).rows).toEqual(rows);
  expect(parse('10.0.0.1 42\n', { columns: ['srcaddr', 'bytes'] })).toMatchObject({
    rows: ['10.0.0.1 42'],
    fields: ['srcaddr', 'bytes'],
  });
});

test('does not take data above the header for a title', () => {
  expect(parse(`10.0.0.1 42\n${CLEAN}`).bad).toMatchObject([{ line: 1, text: '10.0.0.1 42' }]);
});

test('says which columns it has no place for', () => {
  expect(parse('bytes packets colour hour protocol\n1 2 red 09 6\n')).toMatchObject({
    rows: ['1 2 6'],
    notices: [expect.stringMatching(/: "colour"$/)],
  });
});

test('reads an export of the flows view, whose own columns stand in for fields that it lacks', () => {
  expect(
    parse(
      'srcaddr,src_ip,dst_ip,end_time,dt,protocol_name\n10.0.0.1,10.0.0.1,10.0.0.2,2023-11-14 22:13:20.000,x,TCP\n',
    ),
  ).toMatchObject({
    fields: ['srcaddr', 'dstaddr', 'end'],
    rows: ['10.0.0.1 10.0.0.2 1700000000'],
    notices: [],
  });
});

test('drops and counts the control messages of CloudWatch Logs', () => {
  const control = {
    messageType: 'CONTROL_MESSAGE',
    logEvents: [{ message: 'Checking health of destination.' }],
  };
  expect(parse(lines(JSON.stringify(control), ROWS[0]))).toMatchObject({
    rows: [ROWS[0]],
    dropped: 1,
    bad: [],
  });
});

test.each([
  ['10.0.0.1 42\n', /^f.log:1: found no header.*2 values.*--fields/],
  [
    'version tgw-id\n6 tgw-1\n',
    /^f.log:1: tgw-id is a field of transit gateway flow logs. Load this file into tgw_flow_logs/,
  ],
  ['\nbytes BYTES\n', /^f.log:2: two columns are named bytes/],
])('refuses the whole of %j', (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

test('gives up on a file that is no flow log without reading all of it', () => {
  expect(() => parse(`${'lorem ipsum\n'.repeat(1001)}${CLEAN}`)).toThrow('f.log:1: found no header');
});

test('every line is a row or a reject, however it is damaged', () => {
  const damaged = fc
    .tuple(fc.nat(80), fc.nat(12), fc.string({ unit: 'binary', maxLength: 4 }))
    .map(
      ([at, cut, noise]) =>
        v2Line().slice(0, at + 1) + noise.replaceAll('\n', '') + v2Line().slice(at + 1 + cut),
    );
  fc.assert(
    fc.property(fc.array(damaged, { maxLength: 30 }), (input) => {
      const { rows, bad } = parse(lines(V2_HEADER, ...input));
      expect(rows.length + bad.length).toBe(input.length);
      for (const { line, text } of bad) expect(text).toBe(input[line - 2]);
      for (const row of rows) expect(row).toMatch(/^([!-~]+ ){13}[!-~]+$/);
    }),
    { seed: 2, numRuns: 300 },
  );
});

describe('lines that are matched together', () => {
  test('each goes to the file of its own account and five minutes', () => {
    const time = fc.oneof(
      fc.integer({ min: 1700000000, max: 1700000450 }),
      fc.constantFrom('-', 0, 17, 170000001),
    );
    const row = fc.tuple(fc.constantFrom('111122223333', '11112222333344', 'unknown', '-'), time, time);
    const runsOfRows = fc.array(fc.tuple(row, fc.integer({ min: 1, max: 3 })), { maxLength: 30 });
    const property = fc.property(runsOfRows, (runs) => {
      const rows = runs.flatMap(([values, times]) => Array.from({ length: times }, () => values));
      const text = rows.map(
        ([account, start, end]) => `2 ${account} eni-0a1 - - - - - - - ${start} ${end} - NODATA`,
      );
      const expected = rows.map(([account, start, end]) => {
        const seconds = [end, start].find((value) => typeof value === 'number' && value > 0);
        return `${account} ${Math.floor(Number(seconds) / 300) * 300}`;
      });

      const places: string[] = [];
      parse(lines(V2_HEADER, ...text), {}, places);
      expect(places).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test('one that is too long is rejected alone, under its own number', () => {
    const good = Array.from({ length: 450 }, () => NODATA);
    const result = parse(lines(V2_HEADER, ...good, NODATA.replace('0a1', 'a'.repeat(70_000)), NODATA));

    expect(result.rows).toHaveLength(451);
    expect(result.bad).toMatchObject([{ line: 452, reason: 'the line is longer than 64 KiB' }]);
  });
});
