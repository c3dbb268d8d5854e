import { FlowlakeError } from '../core/errors';
import type { SourceRecord } from './records';

/** Firehose takes 1,000 KiB. A longer record is rejected and kept, up to this size. */
const MAX_RECORD_LENGTH = 16 * 1024 * 1024;

/** Text within one line that has no bracket outside its strings. */
const WITHOUT_BRACKETS = String.raw`[^"{}[\]\n]*(?:"[^"\\\n]*(?:\\[^\n][^"\\\n]*)*"[^"{}[\]\n]*)*`;

function nested(depth: number): string {
  return depth === 0
    ? WITHOUT_BRACKETS
    : String.raw`${WITHOUT_BRACKETS}(?:[{[]${nested(depth - 1)}[}\]]${WITHOUT_BRACKETS})*`;
}

/** The usual record, which this finds several times faster than a look at each character. */
const SHALLOW_OBJECT = new RegExp(String.raw`\{${nested(4)}\}`, 'y');

/**
 * Cuts a stream of JSON into its top-level values, and a top-level array into its elements, without parsing
 * them: whatever is wrong inside a record is for the transform to find.
 */
export class JsonSplitter {
  private line = 1;
  private depth = 0;
  private inString = false;
  private escaped = false;
  private inArray = false;
  /** The last character outside strings that was no white space. */
  private last = '';
  /** The record under way: its first line, and its text from earlier chunks. */
  private open: { line: number; text: string; isValue: boolean } | undefined;

  /** @param byLines Whether no record spans lines, so that a broken one ends with its line and harms no other. */
  constructor(
    private readonly file: string,
    private readonly byLines: boolean,
    private readonly maxLength = MAX_RECORD_LENGTH,
  ) {}

  /** Whether text that begins like this has a record on each line. A first line may be a broken one. */
  static hasLines(head: string): boolean {
    const lines = head.split('\n', 20).filter((line) => line.trim() !== '');
    const spansLines = /^[ \t]*".*"\s*:/m.test(head) || /^\s*\[?\s*$|^\s*\[.*,\s*$/.test(lines[0] ?? '');
    return !spansLines && lines.slice(0, 3).some((line) => /^\s*(\{.*\}|\[.*\])\s*$/.test(line));
  }

  push(chunk: string): SourceRecord[] {
    const records: SourceRecord[] = [];
    let start = 0;
    const close = (end: number): void => {
      if (this.open)
        records.push({ line: this.open.line, text: (this.open.text + chunk.slice(start, end)).trimEnd() });
      this.open = undefined;
      this.depth = 0;
      this.inString = this.escaped = false;
    };
    for (let at = 0; at < chunk.length; at++) {
      if (this.byLines && this.open === undefined && !this.inArray) {
        SHALLOW_OBJECT.lastIndex = at;
        if (SHALLOW_OBJECT.test(chunk)) {
          records.push({ line: this.line, text: chunk.slice(at, SHALLOW_OBJECT.lastIndex) });
          at = SHALLOW_OBJECT.lastIndex - 1;
          continue;
        }
      }
      const char = chunk[at];
      if (char === '\n') {
        // No JSON string has a line break in it.
        if (this.byLines || this.depth === 0) close(at);
        this.inString = this.escaped = false;
        this.inArray &&= !this.byLines;
        this.line++;
      } else if (this.inString) {
        this.inString = this.escaped || char !== '"';
        this.escaped = !this.escaped && char === '\\';
      } else if (this.open === undefined && (char === '[' ? !this.inArray : char === ']' && this.inArray))
        this.inArray = char === '[';
      else if (this.depth === 0 && this.inArray && (char === ',' || char === ']')) {
        close(at);
        this.inArray = char === ',';
      } else if (this.open !== undefined || !/[\s,]/.test(char ?? '')) {
        // An object cannot begin here, so the record before it lacks its end. Only that one should fail.
        if (char === '{' && this.depth > 0 && !this.byLines && !'[,:'.includes(this.last)) close(at);
        if (char !== ' ' && char !== '\t') this.last = char ?? '';
        if (this.open === undefined) {
          this.open = { line: this.line, text: '', isValue: char === '{' || char === '[' };
          start = at;
        }
        if (char === '"') this.inString = true;
        else if (!this.open.isValue) continue;
        else if (char === '{' || char === '[') this.depth++;
        else if ((char === '}' || char === ']') && --this.depth === 0) close(at + 1);
      }
    }
    if (this.open) {
      this.open.text += chunk.slice(start);
      if (this.open.text.length > this.maxLength)
        throw new FlowlakeError(
          `${this.file}:${this.open.line}: a record is longer than ${this.maxLength / 2 ** 20} MiB, or is never closed.`,
        );
    }
    return records;
  }

  end(): SourceRecord[] {
    if (this.inArray && !this.byLines)
      throw new FlowlakeError(
        `${this.file}:${this.open?.line ?? this.line}: the file ends inside its array, so it is cut short, or a quote or bracket is missing from here on.`,
      );
    return this.rest();
  }

  /** The record under way, however far it got. */
  rest(): SourceRecord[] {
    return this.open ? [{ line: this.open.line, text: this.open.text.trimEnd() }] : [];
  }
}
