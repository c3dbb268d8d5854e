import { gzipSync } from 'node:zlib';
import { JsonObject, parseJsonValues, writeJson } from '../rows/json';
import { Rejection, type RowRules } from '../rows/rules';
import { csvRecords } from './csv-records';
import { badBytes, type InvalidBytes } from './decoders';
import type { InputFile } from './input-file';
import type { Job } from './job';
import { JsonSplitter } from './json-splitter';
import { fitsInRecord, type BadLine, type RecordGroups, type SourceRecord } from './records';
import { readText, type ReadListener } from './text';

/** Enough to see how a file is laid out. */
const HEAD_CHARACTERS = 64 * 1024;

/** A job's input of JSON or CSV, as the records that a stream's producers would put. */
export async function* readRecords(job: Job, rules: RowRules): RecordGroups {
  yield* await openRecords(job.input, rules, job.onRead, (notice) => job.notices.add(notice));
}

/**
 * A file of JSON, JSON lines or CSV as records.
 * The columns help to find a CSV's header and to read its cells. Without them, each cell is what it spells.
 */
export async function openRecords(
  input: InputFile,
  { columns, from, rows }: Partial<RowRules>,
  onRead: ReadListener,
  notice: (message: string) => void,
): Promise<RecordGroups> {
  let isCompressed = false;
  const listener: ReadListener = (share, inflated) => {
    isCompressed = inflated !== undefined;
    onRead(share, inflated);
  };
  const { head, text } = await withHead(input, listener, 'mark');
  if (badBytes(head) !== undefined && !/[^\p{ASCII}\p{Surrogate}]/u.test(head))
    notice(
      `${input.name} may be in Windows-1252. If so, convert it with "iconv -f WINDOWS-1252 -t UTF-8" to the same name, and load it with --replace.`,
    );
  const isCsv = !/^\s*(\{|\[\s*[{[\]]|\[\s*$|$)/.test(head) && !/^.*\n\s*\{\s*"/.test(head);
  // A short head is the whole file, so its last line is whole too.
  if (isCsv)
    return csvRecords(
      input.name,
      head.length < HEAD_CHARACTERS ? `${head}\n` : head,
      text,
      columns && { columns, from },
      notice,
    );

  const asPut = (record: SourceRecord): (SourceRecord | BadLine)[] => {
    const reason = badBytes(record.text);
    if (reason !== undefined) return [{ ...record, reason }];
    if (fitsInRecord(record)) return [record];
    // Firehose's limit is on the bytes that are put, and CloudWatch Logs always compresses them.
    const travelsCompressed = isCompressed || /^\{\s*"messageType"/.test(record.text);
    return (
      eachRow(record, rows) ?? [travelsCompressed ? { ...record, gzipped: gzipSync(record.text) } : record]
    );
  };
  async function* records(): RecordGroups {
    const splitter = new JsonSplitter(input.name, JsonSplitter.hasLines(head));
    for await (const chunk of text) {
      const found = splitter.push(chunk);
      const areOrdinary = found.every(
        (record) => fitsInRecord(record) && badBytes(record.text) === undefined,
      );
      yield areOrdinary ? found : found.flatMap(asPut);
    }
    yield splitter.end().flatMap(asPut);
  }
  return records();
}

/** A document that is too large for one record, as a record for each of the rows in its array. */
function eachRow({ line, text }: SourceRecord, key: string | undefined): SourceRecord[] | undefined {
  if (key === undefined) return undefined;
  try {
    const [document] = parseJsonValues(text, Infinity);
    const rows = document instanceof JsonObject ? document.get(key) : undefined;
    if (!(document instanceof JsonObject) || !Array.isArray(rows) || rows.length === 0) return undefined;
    return rows.map((row) => ({ line, text: writeJson(document.with(key, [row])) }));
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    return undefined;
  }
}

/** A file that has to be JSON, as its top-level values. One that is cut short ends with what there is of its last. */
export async function* readJsonValues(
  input: InputFile,
  maxLength?: number,
): AsyncGenerator<readonly { line: number; text: string }[]> {
  const { head, text } = await withHead(input, () => undefined, 'replace');
  const splitter = new JsonSplitter(input.name, JsonSplitter.hasLines(head), maxLength);
  for await (const chunk of text) yield splitter.push(chunk);
  yield splitter.rest();
}

async function withHead(
  input: InputFile,
  onRead: ReadListener,
  invalidBytes: InvalidBytes,
): Promise<{ head: string; text: AsyncIterable<string> }> {
  const chunks = readText(input, onRead, invalidBytes);
  let head = '';
  // A slow pipe of JSON lines is not kept waiting for more.
  while (head.length < HEAD_CHARACTERS && !(input.stream && /^\{.*\}\n/.test(head))) {
    const next = await chunks.next();
    if (next.done) break;
    head += next.value;
  }
  async function* text(): AsyncGenerator<string> {
    yield head;
    yield* chunks;
  }
  return { head, text: text() };
}
