import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import type { Table } from '../../lib/assembly/glue-tables';
import { constantsOfObjects } from '../../lib/backends/local/constant-columns';
import { scratch } from '../support/files';

const TABLE = {
  locationTemplate: 's3://lake/logs/',
  columns: ['account_id', 'action', 'vpc_id'].map((name) => ({ name, type: 'string' })),
} as unknown as Table;

const NO_VPC = ['vpc_id', 'NULL::VARCHAR'];

const accounts = (...values: string[]) =>
  `SELECT unnest([${values.join(', ')}]::VARCHAR[]) AS account_id, '-' AS action`;

/** Each query is written as one file. */
async function constantsOf(queries: string[]) {
  const connection = await (await DuckDBInstance.create()).connect();
  const folder = scratch();
  const objects = queries.map((_, index) => ({
    key: `logs/${index}.parquet`,
    path: join(folder, `${index}.parquet`),
    from: 0,
    to: 0,
  }));
  for (const [index, query] of queries.entries())
    await connection.run(`COPY (${query}) TO '${objects[index].path}'`);
  return constantsOfObjects(connection, TABLE, objects);
}

test('an account that all records have is a constant, and so is a column that no file has', async () => {
  expect(await constantsOf([accounts("'it''s'", "'it''s'"), accounts("'it''s'")])).toEqual([
    ['account_id', "'it''s'"],
    NO_VPC,
  ]);
});

test.each([
  ['a file has two', [accounts("'1'"), accounts("'1'", "'2'")]],
  ['two files differ', [accounts("'1'"), accounts("'2'")]],
  ['a record has none', [accounts("'1'"), accounts("'1'", 'NULL')]],
  ["a file's records have none", [accounts("'1'"), accounts('NULL')]],
  ['a file lacks the column', [accounts("'1'"), "SELECT '-' AS action"]],
  ['two differ only after many characters', [accounts("repeat('1', 999) || 'a'", "repeat('1', 999) || 'b'")]],
])('the account is no constant where %s', async (_, queries) => {
  expect(await constantsOf(queries)).toEqual([NO_VPC]);
});
