import { statSync } from 'node:fs';
import type { DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { openDuckDB } from '../../lib/backends/duckdb';
import { bytesReadBy } from '../../lib/backends/local/read-log';
import { literal } from '../../lib/core/quoting';
import { fileWith } from '../support/files';

/** More than DuckDB buffers. */
const READS = 3000;

const file = fileWith('seven b', 'with, "quotes".txt');
let duckdb: DuckDBInstance;
let connection: DuckDBConnection;

beforeEach(async () => {
  duckdb = await openDuckDB({ enable_external_file_cache: 'false' });
  connection = await duckdb.connect();
});
afterEach(() => {
  connection.closeSync();
  duckdb.closeSync();
});

async function read() {
  await connection.run(`SELECT max(content) FROM read_text(repeat([${literal(file)}], ${READS}))`);
}

test('each query has its own reads counted, also after one that failed', async () => {
  const failing = () => read().then(() => Promise.reject(new Error('failed')));
  await expect(bytesReadBy(connection, failing)).rejects.toThrow('failed');

  expect([...(await bytesReadBy(connection, read))]).toEqual([[file, READS * statSync(file).size]]);
  expect([...(await bytesReadBy(connection, async () => undefined))]).toEqual([]);
});

test('no entry is held in memory, where reading it could deadlock', async () => {
  await bytesReadBy(connection, read);
  await read();

  expect((await connection.runAndReadAll('FROM duckdb_logs')).getRows()).toEqual([]);
});
