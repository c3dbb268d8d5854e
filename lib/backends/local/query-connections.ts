import { availableParallelism, totalmem } from 'node:os';
import type { DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { messageOf } from '../../core/errors';
import { openDuckDB } from '../duckdb';

interface Prepared {
  readonly duckdb: DuckDBInstance;
  readonly connection: DuckDBConnection;
}

/** Opening DuckDB and defining the macros takes longer than many queries, and a report runs dozens. */
const idle: Prepared[] = [];

process.once('exit', () => idle.forEach(close));

/** DuckDB plans a query on one core, so where there are several queries, two at once are faster. */
export const QUERIES_AT_ONCE = Math.min(2, availableParallelism());

/** Past the memory limit, DuckDB works on disk. With Node's own memory, a command then takes up to about 1 GB. */
const ALONE = { memory: '480MB', threads: availableParallelism() };
const SHARED = { memory: '300MB', threads: Math.floor(availableParallelism() / QUERIES_AT_ONCE) };

/**
 * Runs `work` on a DuckDB that has read no file yet.
 *
 * @param isShared Whether it is one of `QUERIES_AT_ONCE`.
 */
export async function withQueryConnection<T>(
  isShared: boolean,
  work: (connection: DuckDBConnection) => Promise<T>,
): Promise<T> {
  const prepared = idle.pop() ?? (await prepare());
  try {
    const { memory, threads } = isShared ? SHARED : ALONE;
    // Setting the limit, even to what it is, also gives back the memory that the last query freed.
    await prepared.connection.run(`SET memory_limit = '${memory}'; SET threads = ${threads}`);
    // A few long reads are faster than one for each page, but take in columns that a narrow query would have skipped.
    // Caching them would fill the memory and save no time.
    await prepared.connection.run(
      `SET prefetch_all_parquet_files = ${isShared}; SET enable_external_file_cache = ${!isShared}`,
    );
    const result = await work(prepared.connection);
    // Turning the cache off empties it.
    await prepared.connection.run('SET enable_external_file_cache = false');
    idle.push(prepared);
    return result;
  } catch (error) {
    close(prepared);
    throw error;
  }
}

export function isOutOfMemory(error: unknown): boolean {
  return /(could not|failed to) (allocate|pin)/i.test(messageOf(error));
}

/** Some functions cannot work on disk. A query that needs more memory for one is run again with all that there is. */
export async function withEnoughMemory<T>(connection: DuckDBConnection, run: () => Promise<T>): Promise<T> {
  try {
    return await run();
  } catch (error) {
    if (!isOutOfMemory(error)) throw error;
    await connection.run(`SET memory_limit = '${Math.floor(0.8 * totalmem())}B'`);
    return run();
  }
}

async function prepare(): Promise<Prepared> {
  const duckdb = await openDuckDB();
  return { duckdb, connection: await duckdb.connect() };
}

function close({ duckdb, connection }: Prepared): void {
  connection.closeSync();
  duckdb.closeSync();
}
