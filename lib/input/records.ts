import { MAX_RECORD_BYTES } from '../rows/rules';
import type { Job } from './job';

/** One record as a producer would put it, and where in its file it began. */
export interface SourceRecord {
  readonly line: number;
  readonly text: string;
  /** For text that fits in a record only when it is compressed, as it came. */
  readonly gzipped?: Buffer;
}

export function dataOf({ text, gzipped }: SourceRecord): Buffer {
  return gzipped ?? Buffer.from(text);
}

export function sizeOf({ text, gzipped }: SourceRecord): number {
  return gzipped?.length ?? Buffer.byteLength(text);
}

export function fitsInRecord(record: SourceRecord): boolean {
  // No character has more than three bytes for each unit of its length, and most texts need no counting.
  return record.text.length * 3 <= MAX_RECORD_BYTES || sizeOf(record) <= MAX_RECORD_BYTES;
}

/** A line that makes no row, and why. */
export interface BadLine {
  readonly line: number;
  readonly reason: string;
  readonly text: string;
  /** The heading of the cell at fault, if one is. */
  readonly key?: string;
}

/** A reader yields records in groups, and among them the lines that it could make no record of. */
export type RecordGroups = AsyncIterable<readonly (SourceRecord | BadLine)[]>;

export type RecordReader = (job: Job) => RecordGroups;

/** Rejects, and keeps, a record that Firehose would not take. */
export function isTooLarge(record: SourceRecord, { rejects, input }: Job): boolean {
  if (fitsInRecord(record)) return false;
  rejects.add({
    file: input.name,
    line: record.line,
    text: record.text,
    reason: 'the record is larger than the 1,000 KiB that Firehose takes',
  });
  return true;
}
