import { createHash } from 'node:crypto';
import { copyFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { DuckDBInstance } from '@duckdb/node-api';
import { splitS3Url, type Estate } from '../../../assembly/estate';
import type { Table } from '../../../assembly/glue-tables';
import { withFolder } from '../../../core/disk';
import { FlowlakeError, messageOf } from '../../../core/errors';
import { fillTemplate } from '../../../core/folders';
import type { InputFile } from '../../../input/input-file';
import type { InputLoader, Job } from '../../../input/job';
import { containerOf, readLines } from '../../../input/text';
import { deliveryFor, textFormatsOf } from '../deliveries';
import { formatFor, type TextFormat } from '../existing/formats';
import { isField } from '../fields';
import { fileName, originOf, partitionValues, type Origin } from '../layout';
import { checkFields, formatNames } from '../log-format';
import { FileWriter } from './file-writer';
import { LineFormat } from './line-format';
import { ParquetInput } from './parquet-input';
import { FlowLogParser } from './parser';
import { notStored } from './rewriter';
import { Sorter } from './sorter';

const digest = (text: string, length: number): string =>
  createHash('sha256').update(text).digest('hex').slice(0, length);

/** Delivers flow log files as the template's flow log would: its folders, names, format and fields. */
export class FlowLogLoader implements InputLoader {
  /** While one input's last files are written, the next is read. */
  readonly inputsAtOnce = 3;
  private readonly delivery: ReturnType<typeof deliveryFor>;
  private readonly writer: FileWriter;
  private readonly formats: readonly TextFormat[];
  private readonly givenColumns: readonly string[] | undefined;
  private readonly fallback: Origin;

  constructor(
    private readonly duckdb: DuckDBInstance,
    estate: Estate,
    private readonly table: Table,
    fields: string | undefined,
  ) {
    this.delivery = deliveryFor(estate, table);
    const { kind, layout, account, region, resource } = this.delivery;
    this.writer = new FileWriter(duckdb, layout.format);
    this.formats = textFormatsOf(table) ?? [{ fields: this.delivery.fields }];
    this.givenColumns = fields === undefined ? undefined : checkFields(kind, formatNames(fields));
    this.fallback = {
      account,
      region,
      flowLogId: `fl-0${digest(resource.logicalId, 16)}`,
      time: Math.floor(Date.now() / 1000),
    };
  }

  async load(job: Job): Promise<void> {
    if (containerOf(job.input.path) !== 'parquet')
      return this.loadText(job, job.input, this.givenColumns, false);
    const text = await this.readParquet(job);
    if (text) await this.loadText(job, text.file, text.columns, true);
  }

  /** Copies a Parquet file that AWS wrote into the lake unchanged. Converts any other to text, to be checked and sorted. */
  private async readParquet(job: Job): Promise<{ file: InputFile; columns?: string[] } | undefined> {
    const { input } = job;
    const connection = await this.duckdb.connect();
    try {
      const parquet = await ParquetInput.open(connection, input.path, this.delivery.kind);
      const path = join(job.scratch, 'rows');
      if (parquet.isOcsf) {
        await parquet.writeJson(path);
        return { file: { ...input, path, size: statSync(path).size } };
      }
      const { account, region, flowLogId, time } = originOf(input.source);
      if (account && region && flowLogId && time && this.delivery.layout.format === 'parquet') {
        const rows = await parquet.rowsIfAsDelivered(time);
        if (rows !== undefined) {
          copyFileSync(input.path, withFolder(this.newObject(job, { account, region, flowLogId, time })));
          job.stored += rows;
          return undefined;
        }
      }
      const { unknown } = new LineFormat(parquet.names);
      if (unknown.length > 0) job.notices.add(notStored(input.name, unknown));
      await parquet.writeText(path);
      return { file: { ...input, path, size: statSync(path).size }, columns: parquet.names.filter(isField) };
    } catch (error) {
      const cause =
        error instanceof FlowlakeError
          ? error.message
          : `not readable as Parquet (${messageOf(error).split('\n')[0] ?? ''})`;
      throw new FlowlakeError(`${input.name}: ${cause}`);
    } finally {
      connection.closeSync();
    }
  }

  private async loadText(
    job: Job,
    file: InputFile,
    columns: readonly string[] | undefined,
    certain: boolean,
  ): Promise<void> {
    const known = originOf(file.source);
    const sorter = new Sorter(job.scratchFiles, known, this.fallback, (spool, origin) => {
      const { fields, flowLogId } = formatFor(this.formats, spool.fields, {
        own: origin.flowLogId,
        fallback: this.fallback.flowLogId,
      });
      const leftOut = this.writer.leftOut(spool.fields, fields).join(', ');
      if (leftOut)
        job.notices.add(
          `Not stored, since the text table has no such column: ${leftOut}. Add to flowLogs.extraFields.`,
        );
      return this.writer.write(spool, this.newObject(job, { ...origin, flowLogId }), fields);
    });
    const parser = new FlowLogParser(
      { file: file.name, kind: this.delivery.kind, columns, certain, lakeFields: this.delivery.fields },
      {
        rows(run) {
          job.stored += run.rows;
          if (Number.isNaN(run.time) && known.time === undefined)
            job.notices.add(`${file.name}: rows with no start or end were filed under this hour.`);
          sorter.add(run);
        },
        reject: (bad) => job.rejects.add({ file: file.name, ...bad }),
        drop() {
          job.dropped++;
        },
        notice: (message) => void job.notices.add(message),
      },
    );
    try {
      for await (const lines of readLines(file, job.onRead)) {
        parser.push(lines);
        await sorter.keepUp();
      }
      parser.end();
      await sorter.finish();
    } finally {
      await sorter.abandon();
    }
  }

  /** Adds a key to the job, and returns where to write its object. */
  private newObject(job: Job, origin: Origin): string {
    const { layout } = this.delivery;
    const folder = fillTemplate(splitS3Url(this.table.locationTemplate).key, partitionValues(origin));
    const key = folder + fileName(layout, origin, digest(`${job.sha256} ${job.keys.length}`, 8));
    job.keys.push(key);
    return join(job.staged, 'data', key);
  }
}
