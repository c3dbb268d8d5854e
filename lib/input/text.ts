import { once } from 'node:events';
import { ReadStream, closeSync, createReadStream, openSync, readSync } from 'node:fs';
import { Readable, pipeline } from 'node:stream';
import { createUnzip } from 'node:zlib';
import { FlowlakeError, codeOf, messageOf } from '../core/errors';
import { MAX_INFLATED_BYTES, recordText } from '../rows/decode';
import { Rejection } from '../rows/rules';
import { decoderFor, type Decoder, type InvalidBytes } from './decoders';
import { readable, type InputFile } from './input-file';

const CHUNK = 256 * 1024;
/** Bytes are decoded this many at a time. V8 gives a longer string pages of its own, which is slow. */
const PIECE = 120 * 1024;
const MAX_LINE_LENGTH = 16 * 1024 * 1024;
const MAX_LAYERS = 3;

const SIGNATURES = {
  parquet: '50415231',
  gzip: '1f8b',
  zlib: '789c',
  kpl: 'f3899ac2',
  zip: '504b0304',
  zstd: '28b52ffd',
  bzip2: '425a68',
  xz: 'fd377a58',
} as const;

type Container = keyof typeof SIGNATURES;

/** What a file is by its first bytes, whatever its name says. */
export function containerOf(path: string): Container | undefined {
  const head = Buffer.alloc(4);
  const file = openSync(path, 'r');
  try {
    readSync(file, head);
  } finally {
    closeSync(file);
  }
  return containerIn(head);
}

function containerIn(head: Buffer): Container | undefined {
  const hex = head.toString('hex', 0, 4);
  return (Object.keys(SIGNATURES) as Container[]).find((kind) => hex.startsWith(SIGNATURES[kind]));
}

/** A stream's first bytes, which stay in it. */
async function peek(stream: Readable): Promise<Buffer> {
  await once(stream, 'readable');
  const head = stream.read() as Buffer | null;
  if (head) stream.unshift(head);
  return head ?? Buffer.alloc(0);
}

/** Hears the share of a file that has been read, from 0 to 1, and what was inflated from it if it is gzip. */
export type ReadListener = (share: number, inflated: Buffer | undefined) => void;

/** A text file as chunks of whole lines, each of which ends in a line feed. */
export async function* readLines(
  input: InputFile,
  onRead: ReadListener,
  invalidBytes: InvalidBytes = 'replace',
): AsyncGenerator<string> {
  let rest = '';
  for await (const chunk of readText(input, onRead, invalidBytes)) {
    const end = chunk.lastIndexOf('\n') + 1;
    // The line that spans two chunks comes alone, since joining it to the others would copy them all.
    const start = rest === '' ? 0 : chunk.indexOf('\n') + 1;
    if (start > 0) yield rest + chunk.slice(0, start);
    if (end > start) yield chunk.slice(start, end);
    rest = end > 0 ? chunk.slice(end) : rest + chunk;
    // Firehose writes JSON records with nothing between them, so one of its files is one line.
    const seam = rest.length > 4 * CHUNK && rest.startsWith('{') ? rest.lastIndexOf('}{"') + 1 : 0;
    if (seam > 0) yield `${rest.slice(0, seam)}\n`;
    rest = rest.slice(seam);
    if (rest.length > MAX_LINE_LENGTH)
      throw new FlowlakeError(`${input.name}: has a line longer than 16 MiB, the limit.`);
  }
  if (rest !== '') yield `${rest}\n`;
}

/** A text file, gzipped or not and in UTF-8 or UTF-16, in chunks, with line feeds for all line ends. */
export async function* readText(
  input: InputFile,
  onRead: ReadListener,
  invalidBytes: InvalidBytes,
): AsyncGenerator<string> {
  const { name, path, size, stream } = readable(input);
  const file = stream ?? createReadStream(path, { highWaterMark: CHUNK });
  let decode: Decoder | undefined;
  let held = '';
  try {
    const bytes = await unpacked(file, name);
    for await (const chunk of bytes as AsyncIterable<Buffer>) {
      onRead(
        file instanceof ReadStream && size > 0 ? file.bytesRead / size : 0,
        bytes === file ? undefined : chunk,
      );
      decode ??= decoderFor(chunk, name, invalidBytes);
      for (let start = 0; start < chunk.length; start += PIECE) {
        const text = held + decode(chunk.subarray(start, start + PIECE));
        // A carriage return at the very end may be half of a CRLF.
        held = text.endsWith('\r') ? '\r' : '';
        yield withLineFeeds(held ? text.slice(0, -1) : text);
      }
    }
  } catch (error) {
    if (error instanceof Rejection) throw new FlowlakeError(`${name}: ${error.reason}.`);
    if (!codeOf(error)?.startsWith('Z_')) throw error;
    throw new FlowlakeError(`${name}: the gzip data is damaged or cut short (${messageOf(error)}).`);
  } finally {
    if (stream === undefined) file.destroy();
  }
  yield withLineFeeds(held + (decode?.() ?? ''));
}

/** Firehose gzips records that CloudWatch Logs has gzipped already, so there may be several layers. */
async function unpacked(file: Readable, name: string): Promise<Readable> {
  let bytes = file;
  for (let layers = 0; ; layers++) {
    const container = containerIn(await peek(bytes));
    if (container === undefined) return bytes;
    if (container === 'kpl') return Readable.from([Buffer.from(recordText(await oneRecord(bytes)))]);
    if (container !== 'gzip' && container !== 'zlib')
      throw new FlowlakeError(
        `${name}: this is a ${container} file. ${container === 'parquet' && layers === 0 ? 'Export it as JSON or CSV' : 'Unpack it'} first.`,
      );
    if (layers === MAX_LAYERS)
      throw new FlowlakeError(`${name}: it is gzipped more than ${MAX_LAYERS} times, the limit.`);
    bytes = pipeline(bytes, createUnzip({ chunkSize: 2 * PIECE }), () => undefined);
  }
}

async function oneRecord(stream: Readable): Promise<Buffer> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > MAX_INFLATED_BYTES) throw new Rejection('a KPL aggregate may be 8 MiB at most');
  }
  return bytes;
}

function withLineFeeds(text: string): string {
  return text.includes('\r') ? text.replace(/\r\r?\n|\r/g, '\n') : text;
}
