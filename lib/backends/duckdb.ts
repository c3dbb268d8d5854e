import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';

/** Two that shared a folder would overwrite each other's temporary files. */
let opened = 0;

/** An in-memory DuckDB that never downloads an extension. */
export async function openDuckDB(settings: Readonly<Record<string, string>> = {}): Promise<DuckDBInstance> {
  return DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    // The default is a folder in the user's working directory.
    temp_directory: join(tmpdir(), `flowlake-duckdb-${process.pid}-${opened++}`),
    ...settings,
  });
}

/**
 * Runs `work` with a DuckDB that is set up to write files in little memory. Each statement has one thread, and a loader
 * runs several at once: on files of this size, threads that share a statement spend half their time waiting busily.
 */
export async function withWriters<T>(work: (duckdb: DuckDBInstance) => Promise<T>): Promise<T> {
  const duckdb = await openDuckDB({
    threads: '1',
    enable_external_file_cache: 'false',
    memory_limit: '512MB',
  });
  try {
    return await work(duckdb);
  } finally {
    duckdb.closeSync();
  }
}
