import type { DuckDBInstance } from '@duckdb/node-api';
import type { Table } from '../../../assembly/glue-tables';
import {
  transformOf,
  type Conversion,
  type StreamDelivery,
  type Transform,
} from '../../../assembly/stream-deliveries';
import { FlowlakeError } from '../../../core/errors';
import { nearest } from '../../../core/nearest';
import { COLUMN_NAME, parseType } from '../../../core/types';
import { counted, someOf } from '../../../core/words';
import type { InputLoader, Job } from '../../../input/job';
import type { RecordReader, SourceRecord } from '../../../input/records';
import { columnFor } from '../../../rows/rules';
import { LocalFunction } from '../../transform/local-function';
import { filedByArrival } from '../../transform/notices';
import { RowConversion } from './conversion';
import { LocalFirehose } from './firehose';
import { ObjectWriter } from './objects-writer';

/** Sends files through the template's delivery stream and its bundled transform. */
export class StreamLoader implements InputLoader {
  /** While one input's Parquet is written, the next is read. */
  readonly inputsAtOnce = 2;
  private readonly transform: Transform;
  private readonly conversion: Conversion;
  private readonly code: LocalFunction;

  constructor(
    private readonly duckdb: DuckDBInstance,
    private readonly stream: StreamDelivery,
    private readonly table: Table,
    private readonly read: RecordReader,
  ) {
    this.transform = transformOf(stream);
    if (!stream.conversion)
      throw new FlowlakeError(`The delivery stream of ${table.name} has no conversion to run.`);
    this.conversion = stream.conversion;
    this.code = new LocalFunction(this.transform);
  }

  async load(job: Job): Promise<void> {
    const { stream, transform, code, table, conversion } = this;
    const arrival = new Date();
    const fields = table.columns.map(({ name, type }) => ({ name, type: parseType(type) }));
    const settings = {
      streamName: table.name,
      columns: table.columns,
      compression: conversion.compression,
      time: arrival,
    };
    const objects = new ObjectWriter(this.duckdb, job, settings);
    const rows = new RowConversion(fields, stream, objects, arrival);
    const firehose = new LocalFirehose(job, { stream, transform, code, arrival, rows, objects });
    for await (const group of this.read(job)) {
      const records: SourceRecord[] = [];
      for (const record of group) {
        if ('reason' in record) job.rejects.add({ file: job.input.name, ...record });
        else records.push(record);
      }
      await firehose.put(records);
    }
    await firehose.finish();

    const { RowsRead, RowsDropped, RowsRejected, RowsFiledByArrival } = firehose.metrics;
    const lost =
      RowsRead + firehose.returned - job.stored - RowsDropped - RowsRejected - firehose.failedLater;
    if (lost !== 0)
      throw new FlowlakeError(
        `${job.input.name}: the transform read ${counted(RowsRead, 'row')}, and ${lost} cannot be accounted for.`,
      );
    job.dropped += RowsDropped;
    if (RowsFiledByArrival > 0)
      job.notices.add(filedByArrival(job.input.name, RowsFiledByArrival, transform.rules));
    const names = table.columns.map(({ name }) => name);
    const undeclared = [...rows.undeclared].map((key) => {
      const meant = nearest(key, names);
      return meant === undefined
        ? key
        : meant === key
          ? `parts of ${key}`
          : `${key} (did you mean ${meant}?)`;
    });
    if (undeclared.length > 0)
      job.notices.add(`Kept in extra_fields, since no column declares them: ${someOf(undeclared, 8)}`);
    if ([...rows.undeclared].some((key) => !COLUMN_NAME.test(columnFor(key)) || /[^\p{ASCII}]/u.test(key)))
      job.notices.add(
        `A key that is no column's name needs "from". To see how, run: flowlake infer ${job.input.name}`,
      );
    if (conversion.format === 'orc')
      job.notices.add(`${table.name} is ORC in AWS. Locally it is stored as Parquet.`);
  }
}
