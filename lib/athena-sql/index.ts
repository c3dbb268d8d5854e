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
  readonly path: string;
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

/** DuckDB plans a query on files twice in order to stream it. Past this length, that costs more than streaming saves. */
const MAX_STREAMED_LENGTH = 100_000;

/**
 * Runs one Athena query. Read its rows before using the connection again. Every failure is a FlowlakeError.
 *
 * @param into Where to write the rows as Parquet: a file, or with `partitionBy` a folder. The result is then their number.
 */
export async function runAthenaSql(
  connection: DuckDBConnection,
  sql: string,
  catalog: SqlCatalog,
  into?: ParquetTarget,
): Promise<QueryResult> {
  const select = translate(sql, catalog);
  const partitions = into?.partitionBy
    ? `, PARTITION_BY (${into.partitionBy.map((name) => identifier(name)).join(', ')})`
    : '';
  const translated = into
    ? `COPY (${select}) TO ${literal(into.path)} (FORMAT parquet, COMPRESSION gzip${partitions})`
    : select;
  await prepareConnection(connection);
  try {
    const isStreamed = translated.length <= MAX_STREAMED_LENGTH && !into;
    const result = await (isStreamed ? connection.stream(translated) : connection.run(translated));
    const readers = result.columnTypes().map(readerFor);
    const columns = readers.map(({ type }, index) => ({ name: result.columnName(index), type }));
    return { columns, rows: batches(result, readers, () => raiseStreamError(connection, translated)) };
  } catch (error) {
    throw explain(error);
  }
}
