import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { DuckDBInstance } from '@duckdb/node-api';
import pLimit from 'p-limit';
import { withFolder } from '../../../core/disk';
import { literal } from '../../../core/quoting';
import { WRITERS } from '../../../input/job';
import type { FlowLogField } from '../fields';
import type { FlowLogLayout } from '../layout';
import { parquetRows } from './parquet-rows';
import type { Spool } from './sorter';

/** Turns spools into the files that AWS would deliver, a few at a time. */
export class FileWriter {
  private readonly limit = pLimit(WRITERS);

  constructor(
    private readonly duckdb: DuckDBInstance,
    private readonly format: FlowLogLayout['format'],
  ) {}

  /** The fields of a spool that its file has no place for. Parquet keeps them all, since its table declares all. */
  leftOut(fields: readonly FlowLogField[], logged: readonly FlowLogField[]): FlowLogField[] {
    return this.format === 'text' ? fields.filter((field) => !logged.includes(field)) : [];
  }

  /** @param logged The log format of the file. */
  async write(spool: Spool, target: string, logged: readonly FlowLogField[]): Promise<void> {
    await this.limit(() =>
      this.format === 'text'
        ? this.writeText(spool, withFolder(target), logged)
        : this.writeParquet(spool, withFolder(target), logged),
    );
  }

  private async writeParquet(spool: Spool, target: string, logged: readonly FlowLogField[]): Promise<void> {
    const connection = await this.duckdb.connect();
    try {
      await connection.run(
        `COPY (${parquetRows(spool, logged)}) TO ${literal(target)} (FORMAT parquet, WRITE_BLOOM_FILTER false)`,
      );
    } finally {
      connection.closeSync();
    }
  }

  private async writeText(
    { file, fields }: Spool,
    target: string,
    logged: readonly FlowLogField[],
  ): Promise<void> {
    const positions = logged.map((field) => fields.indexOf(field));
    const rearrange = (line: string): string => {
      const values = line.split(' ');
      return `${positions.map((position) => values[position] ?? '-').join(' ')}\n`;
    };
    async function* text(): AsyncGenerator<string> {
      yield `${logged.join(' ')}\n`;
      let rest = '';
      for await (const chunk of createReadStream(file.path, {
        encoding: 'latin1',
        highWaterMark: 1 << 20,
      }) as AsyncIterable<string>) {
        const lines = (rest + chunk).split('\n');
        rest = lines.pop() ?? '';
        yield lines.map(rearrange).join('');
      }
    }
    await pipeline(text, createGzip(), createWriteStream(target));
  }
}
