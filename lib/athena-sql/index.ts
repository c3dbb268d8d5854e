import { ResultReturnType, type DuckDBConnection, type DuckDBResult } from '@duckdb/node-api';
import { FlowlakeError } from '../core/errors';
import { identifier, literal } from '../core/quoting';
import type { QueryResult, Value } from '../core/values';
import type { SqlCatalog } from './context';
import { explain } from './explain';
import { readerFor, type Reader } from './results';
import { prepareConnection } from './setup';
import { translate } from './translate';

export type { SqlCatalog };

export interface ParquetTarget {
  /** A file, or with `partitionBy` a folder. */
  readonly path: string;
  readonly compression: 'zstd' | 'snappy';
  readonly partitionBy?: readonly string[];
}

/**
 * The driver reports a failure part way through a stream as the end of the rows, and keeps no message.
 * Running the query again, with its rows discarded, raises the error properly.
 */
async function raiseStreamError(connection: DuckDBConnection, translated: string): Promise<never> {
  await connection.run(`SELECT max(hash(COLUMNS(*))) FROM (${translated})`);
  throw new FlowlakeError('The query stopped before its last row.');
}

async function* batches(
  result: DuckDBResult,
  readers: readonly Reader[],
  onFailure: () => Promise<never>,
): AsyncGenerator<Value[][]> {
  try {
    for await (const chunk of result) {
      yield chunk.getRows().map((row) => readers.map(({ read }, column) => read(row[column] ?? null)));
    }
    if (result.returnType === ResultReturnType.INVALID) await onFailure();
  } catch (error) {
    throw explain(error);
  }
}

/**
 * DuckDB plans a query on files twice in order to stream it. Past this length, that costs more than streaming saves.
 * Strings do not count, or a query would stop streaming once it had enough files to need it.
 */
const MAX_STREAMED_LENGTH = 60_000;

/**
 * Runs one Athena query. Read its rows before using the connection again. Every failure is a FlowlakeError.
 *
 * @param isKept Whether the caller keeps all rows anyway, so that streaming them would save nothing.
 */
export async function runAthenaSql(
  connection: DuckDBConnection,
  sql: string,
  catalog: SqlCatalog,
  isKept = false,
): Promise<QueryResult> {
  const translated = translate(sql, catalog);
  await prepareConnection(connection);
  try {
    const isStreamed = !isKept && translated.replace(/'[^']*'/g, '').length <= MAX_STREAMED_LENGTH;
    const result = await (isStreamed ? connection.stream(translated) : connection.run(translated));
    const readers = result.columnTypes().map(readerFor);
    const columns = readers.map(({ type }, index) => ({ name: result.columnName(index), type }));
    return { columns, rows: batches(result, readers, () => raiseStreamError(connection, translated)) };
  } catch (error) {
    throw explain(error);
  }
}

/** DuckDB's optimised plan of one Athena query, as JSON that names the files it would scan. Undefined if it has none. */
export async function planAthenaSql(
  connection: DuckDBConnection,
  sql: string,
  catalog: SqlCatalog,
): Promise<string | undefined> {
  const translated = translate(sql, catalog);
  await prepareConnection(connection);
  const result = await connection.runAndReadAll('SELECT json_serialize_plan($1::VARCHAR, optimize := true)', [
    translated,
  ]);
  const plan = String(result.getRows()[0]?.[0]);
  return plan.startsWith('{"error":false') ? plan : undefined;
}

/** Writes the rows of one Athena query as Parquet. Every failure is a FlowlakeError. */
export async function writeAthenaSql(
  connection: DuckDBConnection,
  sql: string,
  catalog: SqlCatalog,
  { path, compression, partitionBy }: ParquetTarget,
): Promise<void> {
  const translated = translate(sql, catalog);
  const options = ['FORMAT parquet', `COMPRESSION ${compression}`, 'WRITE_BLOOM_FILTER false'];
  if (partitionBy) options.push(`PARTITION_BY (${partitionBy.map((name) => identifier(name)).join(', ')})`);
  await prepareConnection(connection);
  try {
    await connection.run(`COPY (${translated}) TO ${literal(path)} (${options.join(', ')})`);
  } catch (error) {
    throw explain(error);
  }
}
