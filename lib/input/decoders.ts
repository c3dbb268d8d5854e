/// <reference lib="es2024.string" />
import { isAscii, isUtf8 } from 'node:buffer';
import { detectEncoding } from '../core/encoding';
import { FlowlakeError } from '../core/errors';

/**
 * What becomes of bytes that are not UTF-8: U+FFFD, Latin-1, or a mark. A mark is half of a surrogate pair that has the
 * byte as its low part, so `badBytes` can find it and the line is kept whole.
 */
export type InvalidBytes = 'mark' | 'replace' | 'latin1';

/** Takes the next bytes, or none at the end. */
export type Decoder = (chunk?: Buffer) => string;

const MARK = 0xdc00;

/** A stray zero byte spoils its line. More than these in a file's first bytes, or a tenth of them, show that it is no text. */
const MAX_ZEROS = 2;

/** Why text cannot be read, if it has marks. */
export function badBytes(text: string): string | undefined {
  if (text.isWellFormed()) return undefined;
  const code = /\p{Surrogate}/u.exec(text)?.[0].charCodeAt(0);
  if (code === undefined) return undefined;
  return code >= MARK + 0x80 && code <= MARK + 0xff
    ? `the line is not UTF-8 text, at the byte ${(code - MARK).toString(16).toUpperCase()}`
    : 'the line has half of a UTF-16 character';
}

export function decoderFor(head: Buffer, name: string, invalidBytes: InvalidBytes): Decoder {
  const encoding = detectEncoding(head);
  const start = new TextDecoder(encoding).decode(head.subarray(0, 512));
  if (start.split('\0').length - 1 > Math.min(MAX_ZEROS, start.length / 10))
    throw new FlowlakeError(`${name}: this is not UTF-8 or UTF-16 text, nor gzipped text, nor Parquet.`);
  if (encoding !== 'utf-8') return withoutMark(utf16(encoding === 'utf-16be'));
  if (invalidBytes === 'latin1') return utf8((bytes) => bytes.toString('latin1'));
  if (invalidBytes === 'mark') return withoutMark(utf8(marked));
  return utf8((bytes) => bytes.toString());
}

/** Takes the byte-order mark off. */
function withoutMark(decode: Decoder): Decoder {
  let isFirst = true;
  return (chunk) => {
    const text = isFirst ? decode(chunk).replace(/^\uFEFF/, '') : decode(chunk);
    isFirst = false;
    return text;
  };
}

/** Decodes as much of each chunk as `wholeLength` gives, and holds the rest back for the next. */
function inPieces(wholeLength: (bytes: Buffer) => number, decode: (bytes: Buffer) => string): Decoder {
  let held: Buffer = Buffer.alloc(0);
  return (chunk) => {
    const bytes = chunk && held.length > 0 ? Buffer.concat([held, chunk]) : (chunk ?? held);
    const end = chunk ? wholeLength(bytes) : bytes.length;
    held = bytes.subarray(end);
    return decode(bytes.subarray(0, end));
  };
}

function utf16(isBigEndian: boolean): Decoder {
  const evenLength = (bytes: Buffer): number => bytes.length - (bytes.length % 2);
  return inPieces(evenLength, (bytes) => {
    const whole = bytes.subarray(0, evenLength(bytes));
    return (
      (isBigEndian ? whole.swap16() : whole).toString('utf16le') +
      (whole.length < bytes.length ? '\ud800' : '')
    );
  });
}

/** A chunk is cut before a last character that may not be whole. */
function utf8(decodeInvalid: (bytes: Buffer) => string): Decoder {
  const wholeLength = (bytes: Buffer): number => {
    const last = bytes.findLastIndex((byte) => (byte & 0xc0) !== 0x80);
    return last >= bytes.length - 3 && (bytes[last] ?? 0) >= 0xc0 ? last : bytes.length;
  };
  return inPieces(wholeLength, (bytes) => {
    // Latin-1 decodes several times faster.
    if (isAscii(bytes)) return bytes.toString('latin1');
    return isUtf8(bytes) ? bytes.toString() : decodeInvalid(bytes);
  });
}

function marked(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, (run) => {
    const own = Buffer.from(run, 'latin1');
    return isUtf8(own)
      ? own.toString()
      : run.replace(/[^]/g, (byte) => String.fromCharCode(MARK + byte.charCodeAt(0)));
  });
}
