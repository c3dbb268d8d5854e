import type { DuckDBConnection } from '@duckdb/node-api';
import { runAthenaSql } from '../../../lib/athena-sql';
import { translate } from '../../../lib/athena-sql/translate';
import { FlowlakeError } from '../../../lib/core/errors';
import { Decimal } from '../../../lib/core/values';
import { catalogOf, connect, readAll } from './support';

const catalog = catalogOf(
  {
    flows: '(SELECT 7::BIGINT AS bytes, \'05\' AS "hour")',
    'awsdatacatalog.lake.flows': '(SELECT 8 AS bytes)',
    many: 'numbers',
  },
  { pick: "SELECT ? AS a, '?' AS b /* ? */ FROM flows WHERE ? IN (hour, 'all') LIMIT ?", plain: 'SELECT 1;' },
);

let connection: DuckDBConnection;
beforeAll(async () => {
  connection = await connect();
  await connection.run('CREATE TABLE numbers AS SELECT i FROM range(1000000) t(i)');
});

async function rowsOf(sql: string): Promise<unknown[][]> {
  return (await readAll(connection, sql, catalog)).rows;
}

describe('results', () => {
  it('keep bigints and decimals exact', async () => {
    expect(await rowsOf("SELECT 9007199254740993, DECIMAL '-0.10', sum(bytes), 1 FROM flows;")).toEqual([
      [9007199254740993n, new Decimal('-0.10'), 7n, 1],
    ]);
  });

  it('arrive in batches', async () => {
    const sizes: number[] = [];
    for await (const batch of (await runAthenaSql(connection, 'SELECT i FROM many', catalog)).rows) {
      sizes.push(batch.length);
    }

    expect(sizes.reduce((total, size) => total + size)).toBe(1_000_000);
    expect(Math.max(...sizes)).toBeLessThan(10_000);
  });

  it('fail, and do not just end, when a late row fails', async () => {
    const result = await runAthenaSql(connection, 'SELECT 1 / (i - 900000) FROM many', catalog);
    let rows = 0;
    const readToEnd = async (): Promise<void> => {
      for await (const batch of result.rows) rows += batch.length;
    };

    await expect(readToEnd()).rejects.toThrow(new FlowlakeError('Division by zero.'));
    expect(rows).toBeGreaterThan(0);
  });

  it('fail when another query takes over the connection', async () => {
    const result = await runAthenaSql(connection, 'SELECT i FROM many', catalog);
    await connection.run('SELECT 1');

    await expect(result.rows[Symbol.asyncIterator]().next()).rejects.toThrow('stopped before its last row');
  });
});

describe('tables', () => {
  it('are looked up by their lower-cased parts', async () => {
    expect(await rowsOf('SELECT flows.bytes FROM AwsDataCatalog."Lake".FLOWS')).toEqual([[8]]);
  });

  it("are not captured by a WITH query named like the catalog's own relation", async () => {
    expect(await rowsOf('WITH numbers AS (SELECT 1) SELECT count(*) FROM many')).toEqual([[1_000_000n]]);
  });

  it('are visible again outside the scope of a WITH query that hid them', async () => {
    const sql =
      'SELECT a.bytes, b.bytes FROM (WITH flows AS (SELECT 1 AS bytes) SELECT * FROM flows) a, flows b';

    expect(await rowsOf(sql)).toEqual([[1, 7n]]);
  });
});

describe('EXECUTE', () => {
  it.each([
    ["EXECUTE pick USING -1, '05', 5", [[-1, '?']]],
    ["EXECUTE pick USING DATE '2025-01-31', 'all', 1;", [['2025-01-31', '?']]],
    ["EXECUTE pick USING 1, ''' OR true --', 5", []],
    ['EXECUTE plain', [[1]]],
    ["EXECUTE IMMEDIATE 'SELECT ? * 2' USING 1 + 2", [[6]]],
  ])('%s', async (sql, rows) => {
    expect(await rowsOf(sql)).toEqual(rows);
  });
});

describe('errors', () => {
  it.each([
    ['EXECUTE pick USING 1', 'pick takes 3 parameters, but USING gives 1.'],
    ['EXECUTE plain USING 1', 'plain takes 0 parameters, but USING gives 1.'],
    ['EXECUTE absent', 'There is no absent.'],
    ['SELECT * FROM absent', 'There is no absent.'],
    ['SELECT 1,\n  date_fromat(1)', /^line 2:3: The function date_fromat .* Did you mean date_format\?$/],
    ['SELECT constructor(1)', 'The function constructor is unknown'],
    ['SELECT divide(1, 2)', 'The function divide is unknown'],
    ['SELECT end FROM flows', /^line 1:8: .* write "end" with the double quotes/],
    ['SELECT byets FROM flows', 'Column "byets" cannot be resolved. Did you mean "bytes"?'],
    ['SELECT bytes AS size FROM flows WHERE size > 1', 'only ORDER BY can use it'],
    ['SELECT 1 FROM flows WHERE hour = 5 AND false', '(hour) must be a number, not varchar.'],
    ['SELECT 1 FROM flows WHERE hour IN (1, 2, 3, 4, 5, 6)', '(hour) must be a number, not varchar.'],
    ['SELECT from_unixtime(1740787200000000)', 'from_unixtime takes seconds'],
    ['SELECT 1; SELECT 2', 'line 1:11: Run one statement at a time.'],
    ['DROP TABLE numbers', 'Only queries run locally.'],
    ["COPY numbers TO 'out.csv'", 'Only queries run locally.'],
    ['', 'found the end of the query'],
    ["SELECT 'a", 'line 1:8: This string has no closing quote.'],
    ['SELECT 1 /* a', 'This comment is never closed.'],
    ['SELECT `a`', 'not backticks'],
  ])('%s', async (sql, message) => {
    const attempt = rowsOf(sql);

    await expect(attempt).rejects.toThrow(message);
    await expect(attempt).rejects.toBeInstanceOf(FlowlakeError);
  });
});

describe('size', () => {
  const nest = (levels: number, wrap: (inner: string) => string): string =>
    Array.from({ length: levels }).reduce<string>(wrap, 'bytes');

  it.each([
    ['parentheses', `SELECT ${'('.repeat(50_000)}1`, 'nested too deeply'],
    ['subqueries', 'SELECT * FROM ('.repeat(10_000), 'nested too deeply'],
    [
      'joins in parentheses',
      `SELECT * FROM ${'('.repeat(5_000)}flows${')'.repeat(5_000)}`,
      'nested too deeply',
    ],
    ['NOT', `SELECT ${'NOT '.repeat(50_000)}true`, 'nested too deeply'],
    ['types', `SELECT CAST(1 AS ${'array('.repeat(20_000)}`, 'nested too deeply'],
    ['terms', `SELECT ${'1+'.repeat(100_000)}1`, 'too many terms'],
    ['bytes', `SELECT '${'é'.repeat(140_000)}'`, '262144 bytes'],
  ])('too many %s is an error, not a crash', (_, sql, message) => {
    expect(() => translate(sql, catalog)).toThrow(message);
  });

  it.each([
    ['divisions', nest(30, (inner) => `49 / (${inner})`), 7n],
    ['casts', nest(15, (inner) => `CAST(CAST(${inner} AS varchar) AS bigint)`), 7n],
    ['nullifs', nest(30, (inner) => `nullif(${inner}, 0)`), 7n],
    ['subscripts', nest(20, (inner) => `ARRAY[${inner}][1]`), 7n],
    [
      'dates',
      `day(${nest(25, (inner) => `date_add('day', 1, ${inner})`).replace('bytes', "DATE '2025-01-01'")})`,
      26n,
    ],
  ])('nested %s do not grow exponentially', async (_, sql, answer) => {
    expect(translate(`SELECT ${sql} FROM flows`, catalog).length).toBeLessThan(200_000);
    expect(await rowsOf(`SELECT ${sql} FROM flows`)).toEqual([[answer]]);
  });

  it('takes a long IN list', async () => {
    const list = Array.from({ length: 20_000 }, (_, index) => index).join(', ');

    expect(await rowsOf(`SELECT bytes IN (${list}) FROM flows`)).toEqual([[true]]);
  });

  it('draws a random number once, however often its translation mentions it', async () => {
    const sql =
      'SELECT min(n), max(n), count(*) - count(n) FROM (SELECT nullif(CAST(rand() AS integer), 0) n FROM many)';

    const [[least, most, nulls]] = await rowsOf(sql);

    expect([least, most]).toEqual([1, 1]);
    expect(Number(nulls)).toBeGreaterThan(400_000);
  });
});
