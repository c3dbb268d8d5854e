import { availableParallelism, totalmem } from 'node:os';
import type { DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { withSlashes } from '../../core/disk';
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

/** Past the memory limit, DuckDB works on disk. With Node's own memory, a command then stays under 1 GB. */
const ALONE = { memory: '480MB', threads: availableParallelism() };
const SHARED = { memory: '300MB', threads: Math.floor(availableParallelism() / QUERIES_AT_ONCE) };

/**
 * Runs `work` on a DuckDB that has read no file yet, and logs each read.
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
    const result = await work(prepared.connection);
    // Turning the cache off empties it.
    await prepared.connection.run(
      'SET enable_external_file_cache = false; RESET enable_external_file_cache; CALL truncate_duckdb_logs()',
    );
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

/** What DuckDB really read from each file, by its own log of file operations. */
export async function bytesRead(connection: DuckDBConnection): Promise<Map<string, number>> {
  // The messages look like JSON, but DuckDB does not escape the paths in them.
  const log = await connection.runAndReadAll(
    `SELECT split_part(read[1], '"path":"', 2), sum(split_part(read[2], '"', 1)::BIGINT)
    FROM (SELECT string_split(message, '","op":"READ","bytes":"') AS read FROM duckdb_logs)
    WHERE len(read) = 2
    GROUP BY 1`,
  );
  return new Map(log.getRows().map(([path, bytes]) => [withSlashes(String(path)), Number(bytes)]));
}

async function prepare(): Promise<Prepared> {
  const duckdb = await openDuckDB();
  const connection = await duckdb.connect();
  await connection.run("CALL enable_logging('FileSystem', storage = 'memory')");
  return { duckdb, connection };
}

function close({ duckdb, connection }: Prepared): void {
  connection.closeSync();
  duckdb.closeSync();
}
