import { splitS3Url } from '../../../assembly/estate';
import type { StreamDelivery, Transform } from '../../../assembly/stream-deliveries';
import { FlowlakeError } from '../../../core/errors';
import { list, object, text, type JsonObject } from '../../../core/json';
import type { Job } from '../../../input/job';
import { dataOf, isTooLarge, sizeOf, type SourceRecord } from '../../../input/records';
import { ROW_METRICS, type RowMetric } from '../../../rows/metrics';
import { mayBePutBack } from '../../../rows/put-back';
import type { Invocation, LocalFunction } from '../../transform/local-function';
import { splitValue } from '../../transform/split';
import type { RowConversion } from './conversion';
import type { ObjectWriter } from './objects-writer';
import { ConversionError } from './openx';
import { Packer } from './packing';
import { expandPrefix } from './prefixes';

/** Lambda's limit, on the request and on the reply. */
const MAX_PAYLOAD_BYTES = 6 * 1024 * 1024;
/** What a record adds to the request besides its data, generously. */
const ENVELOPE_BYTES = 100;

const MAX_BATCH_RECORDS = Math.ceil(MAX_PAYLOAD_BYTES / 4 / ENVELOPE_BYTES);

interface Parts {
  readonly stream: StreamDelivery;
  readonly transform: Transform;
  readonly code: LocalFunction;
  readonly rows: RowConversion;
  readonly objects: ObjectWriter;
  readonly arrival: Date;
}

/** One input's way through a delivery stream: batches, the transform, conversion, prefixes and error objects. */
export class LocalFirehose {
  readonly metrics = Object.fromEntries(ROW_METRICS.map((name) => [name, 0])) as Record<RowMetric, number>;
  /** Rows that were rejected after the transform had passed them. */
  failedLater = 0;
  /** Rows that came as the transform's own output, which it does not count as read. */
  returned = 0;
  private readonly packer = new Packer((pack, records) => this.deliverPack(pack, records));
  private readonly waiting: SourceRecord[] = [];
  private bytes = 0;
  private sequence = 0;

  constructor(
    private readonly job: Job,
    private readonly parts: Parts,
  ) {}

  async put(records: readonly SourceRecord[]): Promise<void> {
    const taken = records.filter((record) => !isTooLarge(record, this.job));
    for (const record of taken) {
      this.backUp(record);
      if (mayBePutBack(record.text))
        this.returned += splitValue(record.text, this.parts.transform.rules).filter(
          ({ transformed }) => transformed,
        ).length;
    }
    for (const record of await this.packer.deliverMost(taken)) this.enqueue(record);
    while (this.isFull) await this.process();
    await this.parts.objects.flush(false);
  }

  /** Goes on until nothing more is put back. */
  async finish(): Promise<void> {
    while (this.waiting.length > 0) await this.process();
    await this.parts.objects.flush(true);
  }

  private get isFull(): boolean {
    return this.bytes >= this.parts.transform.batchBytes || this.waiting.length >= MAX_BATCH_RECORDS;
  }

  private enqueue(record: SourceRecord): void {
    this.waiting.push(record);
    this.bytes += sizeOf(record);
  }

  private backUp(record: SourceRecord): void {
    const { stream, objects, arrival } = this.parts;
    if (stream.backupDestination)
      objects.add(
        'backup',
        expandPrefix(splitS3Url(stream.backupDestination).key, { arrival }) ?? '',
        record.text,
      );
  }

  /** Runs the transform on records, under new ids. */
  private async invoke(
    records: readonly SourceRecord[],
  ): Promise<Omit<Invocation, 'reply'> & { batch: Map<string, SourceRecord>; answers: JsonObject[] }> {
    const { stream, code, arrival } = this.parts;
    const batch = new Map(records.map((record) => [String(this.sequence++).padStart(20, '0'), record]));
    const { reply, log, put } = await code.invoke({
      invocationId: `local-${this.sequence}`,
      deliveryStreamArn: `arn:aws:firehose:local:0:deliverystream/${stream.resource.logicalId}`,
      ...(stream.source !== undefined && { sourceKinesisStreamArn: 'arn:aws:kinesis:local:0:stream/source' }),
      records: [...batch].map(([recordId, record]) => ({
        recordId,
        approximateArrivalTimestamp: arrival.getTime(),
        data: dataOf(record).toString('base64'),
      })),
    });
    const answers = list(reply.records).map(object);
    checkReply([...batch.keys()], answers);
    return { batch, answers, log, put };
  }

  private async deliverPack(pack: string, records: number): Promise<boolean> {
    const { answers, log } = await this.invoke([{ line: 0, text: pack }]);
    const [answer = {}] = answers;
    const counts = log.find((entry) => 'RowsRead' in entry) ?? {};
    if (counts.RowsRead !== records || counts.RowsDelivered !== records) return false;
    try {
      this.store(dataIn(answer), answer);
    } catch (error) {
      if (error instanceof ConversionError) return false;
      throw error;
    }
    this.count(log);
    return true;
  }

  private count(log: readonly JsonObject[]): void {
    for (const entry of log) for (const name of ROW_METRICS) this.metrics[name] += Number(entry[name] ?? 0);
  }

  private async process(): Promise<void> {
    const { batch, answers, log, put } = await this.invoke(this.takeBatch());
    this.count(log);
    const rejections = new Map(log.map((entry) => [text(entry.recordId), entry]));
    for (const answer of answers) {
      const record = batch.get(text(answer.recordId));
      if (record && answer.result === 'Ok') this.deliver(record, answer);
      else if (record && answer.result !== 'Dropped') {
        const { reason = 'the transform failed it', rows = 1 } = rejections.get(text(answer.recordId)) ?? {};
        const error = {
          errorCode: 'Lambda.ProcessingFailedStatus',
          errorMessage: 'ProcessingFailed status set for record',
        };
        this.fail(record, 'processing-failed', error, text(reason), Number(rows));
      }
    }
    // A record that was put back stands for no one line of the file.
    for (const record of put.map((data) => ({ line: 0, text: data.toString() }))) {
      this.backUp(record);
      this.enqueue(record);
    }
    await this.parts.objects.flush(false);
  }

  /** As many as fill the transform's buffer. */
  private takeBatch(): SourceRecord[] {
    let count = 0;
    let bytes = 0;
    for (const record of this.waiting) {
      if (bytes >= this.parts.transform.batchBytes || count === MAX_BATCH_RECORDS) break;
      count++;
      bytes += sizeOf(record);
    }
    this.bytes -= bytes;
    return this.waiting.splice(0, count);
  }

  private store(transformed: string, { metadata }: JsonObject): void {
    this.job.stored += this.parts.rows.store(transformed, object(metadata).partitionKeys);
  }

  private deliver(record: SourceRecord, answer: JsonObject): void {
    const transformed = { line: record.line, text: dataIn(answer) };
    try {
      this.store(transformed.text, answer);
    } catch (error) {
      if (!(error instanceof ConversionError)) throw error;
      const rows = transformed.text.trim().split('\n').length;
      const details = {
        lastErrorCode: `DataFormatConversion.${error.code}`,
        lastErrorMessage: error.message,
      };
      this.fail(
        transformed,
        'format-conversion-failed',
        details,
        `Firehose's conversion failed: ${error.message}`,
        rows,
      );
      this.failedLater += rows;
    }
  }

  private fail(record: SourceRecord, errorType: string, details: object, reason: string, rows: number): void {
    const { stream, objects, arrival } = this.parts;
    const times = { arrivalTimestamp: arrival.getTime(), attemptEndingTimestamp: arrival.getTime() };
    // Firehose knows none of these, and the errors table has no columns for them.
    const origin = { file: this.job.input.name, line: record.line, reason };
    const error = {
      attemptsMade: 1,
      ...times,
      ...details,
      rawData: dataOf(record).toString('base64'),
      ...origin,
    };
    objects.add(
      'errors',
      expandPrefix(splitS3Url(stream.errorDestination).key, { arrival, errorType }) ?? '',
      `${JSON.stringify(error)}\n`,
    );
    this.job.rejects.note(origin, rows);
  }
}

function dataIn(answer: JsonObject): string {
  return Buffer.from(text(answer.data), 'base64').toString();
}

/** Firehose would fail the whole batch for any of these. */
function checkReply(ids: readonly string[], answers: readonly JsonObject[]): void {
  const answered = new Set(answers.map(({ recordId }) => recordId));
  if (answers.length !== ids.length || !ids.every((id) => answered.has(id))) {
    throw new FlowlakeError('The transform did not answer every record exactly once.');
  }
  // Base64 needs no escapes, so it need not be written out to be measured.
  const data = answers.reduce((sum, answer) => sum + text(answer.data).length, 0);
  const others = JSON.stringify(answers.map((answer) => (answer.data ? { ...answer, data: '' } : answer)));
  if (data + others.length > MAX_PAYLOAD_BYTES)
    throw new FlowlakeError("The transform's reply is larger than Lambda's 6 MB.");
}
