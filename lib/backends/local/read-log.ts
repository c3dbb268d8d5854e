// What DuckDB really reads from each file, by its own log of file operations.
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import { remove, withSlashes } from '../../core/disk';
import { pathLiteral } from '../../core/duckdb-sql';
import { literal } from '../../core/quoting';

/** Changing the storage writes what is buffered, and closes the file. */
const STOP_LOGGING = "CALL disable_logging(); SET logging_storage = 'memory'";

// prettier-ignore
const COLUMNS = ['context_id', 'scope', 'connection_id', 'transaction_id', 'query_id', 'thread_id', 'timestamp', 'type', 'log_level', 'message'];

/**
 * Runs `work`, and returns the bytes that it read by path. The log goes to a file. One in memory takes some 40 kB for
 * each Parquet file, and a query on it deadlocks if it spills, since that is logged too.
 */
export async function bytesReadBy(
  connection: DuckDBConnection,
  work: () => Promise<void>,
): Promise<Map<string, number>> {
  const folder = mkdtempSync(join(tmpdir(), 'flowlake-reads-'));
  const log = join(folder, 'log.csv');
  const clear = (): void => remove(folder);
  // A command whose output is closed exits in the middle of its query.
  process.once('exit', clear);
  try {
    await connection.run(
      `CALL enable_logging('FileSystem', storage = 'file', storage_path = ${literal(log)})`,
    );
    await work();
    await connection.run(STOP_LOGGING);
    return await totalsOf(connection, log);
  } catch (error) {
    await connection.run(STOP_LOGGING).catch(() => undefined);
    throw error;
  } finally {
    process.off('exit', clear);
    clear();
  }
}

async function totalsOf(connection: DuckDBConnection, log: string): Promise<Map<string, number>> {
  const columns = COLUMNS.map((name) => `${literal(name)}: 'VARCHAR'`).join(', ');
  const options = `header = true, quote = '"', escape = '"', auto_detect = false, hive_partitioning = false, buffer_size = 1048576, max_line_size = 65536, columns = {${columns}}`;
  // The messages look like JSON, but DuckDB does not escape the paths in them.
  const totals = await connection.runAndReadAll(
    `SELECT split_part(read[1], '"path":"', 2), sum(split_part(read[2], '"', 1)::BIGINT)
    FROM (SELECT string_split(message, '","op":"READ","bytes":"') AS read FROM read_csv(${pathLiteral(log)}, ${options}))
    WHERE len(read) = 2
    GROUP BY 1`,
  );
  return new Map(totals.getRows().map(([path, bytes]) => [withSlashes(String(path)), Number(bytes)]));
}
