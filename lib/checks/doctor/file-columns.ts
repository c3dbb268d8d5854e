import { buffer } from 'node:stream/consumers';
import { constants, gunzipSync } from 'node:zlib';
import type { ObjectStore, StoredFile } from '../../backends/object-store';
import { FlowlakeError } from '../../core/errors';
import type { Field } from '../../core/types';
import { columnFor } from '../../rows/rules';
import type * as ParquetFooter from './parquet-footer';

/** What a file is, by its bytes. */
export type FileContents =
  | { readonly format: 'parquet'; readonly fields: readonly Field[] }
  | { readonly format: 'text'; readonly header: readonly string[] }
  | { readonly format: 'orc' | 'json' };

const HEAD_BYTES = 16 * 1024;

/** Reads only a file's first bytes and, of Parquet, its footer. */
export async function describeFile(
  store: Pick<ObjectStore, 'read'>,
  file: StoredFile,
): Promise<FileContents> {
  const part = async (start: number, end: number): Promise<Buffer> =>
    buffer(await store.read(file, { start: Math.max(0, start), end }));
  const head = await part(0, Math.min(HEAD_BYTES, file.size));
  if (head.toString('latin1', 0, 3) === 'ORC') return { format: 'orc' };
  if (head.toString('latin1', 0, 4) !== 'PAR1') {
    const text =
      head[0] === 0x1f && head[1] === 0x8b ? gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH }) : head;
    if (text.toString('latin1', 0, 1) === '{') return { format: 'json' };
    return {
      format: 'text',
      header: (text.toString().split('\n', 1)[0] ?? '').trim().split(' ').map(columnFor),
    };
  }
  const end = await part(file.size - 8, file.size);
  const length = end.toString('latin1', 4) === 'PAR1' ? end.readUInt32LE() + 8 : Infinity;
  if (length > file.size - 4) throw new FlowlakeError('it is a Parquet file that is cut short');
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the registry imports this file, and the library loads no DuckDB
  const { fieldsIn } = require('./parquet-footer') as typeof ParquetFooter;
  return { format: 'parquet', fields: await fieldsIn(await part(file.size - length, file.size), file.size) };
}
