import { createHash } from 'node:crypto';
import { appendFileSync, createReadStream, createWriteStream, renameSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { DuckDBInstance } from '@duckdb/node-api';
import { remove, withFolder } from '../../../core/disk';
import { duckdbType, pathLiteral } from '../../../core/duckdb-sql';
import { literal } from '../../../core/quoting';
import type { Column } from '../../../core/table';
import type { Job } from '../../../input/job';
import { NEGATIVE_ZERO } from './openx-scalars';
import { formatTime } from './prefixes';

export type ObjectKind = 'rows' | 'errors' | 'backup';

/** Firehose's largest buffer. */
const OBJECT_CHARACTERS = 128 * 1024 * 1024;

/** Text of this length is not worth joining to more before it is written. */
const WRITE_CHARACTERS = 32 * 1024;

interface Buffered {
  readonly kind: ObjectKind;
  readonly spool: string;
  pending: string[];
  size: number;
  hasNegativeZero: boolean;
}

/** Firehose's buffers, one for each prefix. They wait on disk, and become objects when full or at the end. */
export class ObjectWriter {
  private readonly buffers = new Map<string, Buffered>();
  private readonly hasFloats: boolean;
  private spools = 0;

  constructor(
    private readonly duckdb: DuckDBInstance,
    private readonly job: Job,
    private readonly settings: {
      streamName: string;
      columns: readonly Column[];
      compression: string;
      time: Date;
    },
  ) {
    this.hasFloats = settings.columns.some(({ type }) => /float|double/.test(type));
  }

  add(kind: ObjectKind, prefix: string, text: string): void {
    const buffer = this.buffers.get(prefix) ?? {
      kind,
      spool: join(this.job.scratch, `spool-${this.spools++}`),
      pending: [],
      size: 0,
      hasNegativeZero: false,
    };
    this.buffers.set(prefix, buffer);
    buffer.pending.push(text);
    if (text.length >= WRITE_CHARACTERS) writePending(buffer);
    buffer.size += text.length;
    buffer.hasNegativeZero ||= this.hasFloats && text.includes(`"${NEGATIVE_ZERO}"`);
  }

  /** Call after each batch, and with `all` after the last. */
  async flush(all: boolean): Promise<void> {
    for (const [prefix, buffer] of this.buffers) {
      writePending(buffer);
      if (!all && buffer.size < OBJECT_CHARACTERS) continue;
      this.buffers.delete(prefix);
      await this.write(prefix, buffer);
      remove(buffer.spool);
    }
  }

  private async write(prefix: string, { kind, spool, hasNegativeZero }: Buffered): Promise<void> {
    const { job, settings } = this;
    const hash = createHash('sha256').update(`${job.sha256} ${job.keys.length}`).digest('hex');
    const uuid = hash.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5');
    const extension = { rows: '.parquet', errors: '', backup: '.gz' }[kind];
    const key = `${prefix}${settings.streamName}-1-${formatTime('yyyy-MM-dd-HH-mm-ss', settings.time)}-${uuid}${extension}`;
    job.keys.push(key);
    const target = withFolder(join(job.staged, 'data', key));
    if (kind === 'errors') renameSync(spool, target);
    else if (kind === 'backup')
      await pipeline(createReadStream(spool), createGzip(), createWriteStream(target));
    else await this.writeParquet(spool, target, hasNegativeZero);
  }

  private async writeParquet(spool: string, target: string, hasNegativeZero: boolean): Promise<void> {
    const { columns, compression } = this.settings;
    const types = columns.map(({ name, type }) => `${literal(name)}: ${literal(duckdbType(type))}`);
    const rows = `read_json(${pathLiteral(spool)}, format = 'newline_delimited', records = true, hive_partitioning = false, columns = {${types.join(', ')}})`;
    const codec = { GZIP: 'gzip', ZLIB: 'gzip', SNAPPY: 'snappy' }[compression] ?? 'uncompressed';
    // In a dictionary, DuckDB gives all zeros the sign of the first.
    const dictionary = hasNegativeZero ? ', DICTIONARY_SIZE_LIMIT 0' : '';
    const connection = await this.duckdb.connect();
    try {
      await connection.run(
        `COPY (FROM ${rows}) TO ${literal(target)} (FORMAT parquet, COMPRESSION ${codec}, ROW_GROUP_SIZE 8192${dictionary})`,
      );
    } finally {
      connection.closeSync();
    }
  }
}

function writePending({ spool, pending }: Buffered): void {
  if (pending.length > 0) appendFileSync(spool, pending.splice(0).join(''));
}
