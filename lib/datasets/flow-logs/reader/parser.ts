import { FlowlakeError, messageOf } from '../../../core/errors';
import { scanRow, swallowedRows } from '../../../input/csv';
import { unwrapEntries } from '../../../input/envelopes';
import type { BadLine } from '../../../input/records';
import { writeJson } from '../../../rows/json';
import type { FlowLogField, FlowLogKind } from '../fields';
import { FILE_SECONDS } from '../layout';
import { columnNames, mostlyFields, type LineFormat } from './line-format';
import { MAX_RECORD_LENGTH, Rewriter, type Rewritten } from './rewriter';

/** Consecutive rows that belong in one delivered file. */
export interface Run {
  readonly fields: readonly FlowLogField[];
  /** The same for the same fields. */
  readonly formatId: string;
  /** As the rows give them: anything, a dash included. */
  readonly account: string | undefined;
  readonly region: string | undefined;
  /** The start of the five minutes in which the rows end, in Unix seconds. NaN when they have no time. */
  readonly time: number;
  /** Lines as AWS writes them, each ending in a line feed. */
  text: string;
  rows: number;
  /** Whether none of them has a field of `SELDOM_SET`. */
  arePlain: boolean;
  /** The line of the file on which the last of them stands. */
  lastLine: number;
}

export interface ParserSink {
  rows(run: Run): void;
  reject(bad: BadLine): void;
  /** A record that is left out on purpose. */
  drop(): void;
  notice(message: string): void;
}

export interface ParserOptions {
  readonly file: string;
  readonly kind: FlowLogKind;
  /** The columns of lines under no header. Default: AWS's default format, or else the lake's. */
  readonly columns: readonly string[] | undefined;
  /** Whether `columns` are known to be right, so that bad lines are no sign of another format. */
  readonly certain: boolean;
  readonly lakeFields: readonly FlowLogField[];
}

/** A file is refused when this many lines pass with no header and no good row. */
const MAX_PREAMBLE_LINES = 1000;
const MAX_DOCUMENT_LENGTH = 64 * 1024 * 1024;

/** Nothing but separators, or a rule under a header. Dashes between spaces are a row of missing values. */
const BLANK = /^(?=$|.*([,;|]|--)|[\s"]*$)[\s,;|"-]*$/;
const LOOKS_LIKE_DATA = /\b(eni|tgw)-[0-9a-f]{8}|\d\.\d+\.\d+\.\d|\b\d{10}\b/;

const MIN_VALUES_IN_CELL = 5;

/** The AWS CLI's text output has lines between tabs: beside an event's id and times, or one after another. */
function linesInCells(text: string): string[] {
  const cells = text.split('\t');
  const lines = cells.filter((cell) => cell.includes(' '));
  const areWhole = lines.every((line) => line.split(' ').length >= MIN_VALUES_IN_CELL);
  return cells.length > 1 && areWhole && (cells[0] === 'EVENTS' || lines.length === cells.length)
    ? lines
    : [];
}

/** The number and the length of the lines before the first that is too long. */
function shortLines(text: string): { rows: number; length: number } {
  let rows = 0;
  let length = 0;
  while (length < text.length) {
    const end = text.indexOf('\n', length) + 1;
    if (end - length > MAX_RECORD_LENGTH) break;
    rows++;
    length = end;
  }
  return { rows, length };
}

/** Reads flow log text, however it was saved, into rows as AWS writes them. */
export class FlowLogParser {
  private readonly rewriter: Rewriter;
  /** The format in which lines may be passed on as they are. */
  private current: LineFormat | undefined;
  private lineNumber = 0;
  /** The lines of a row of CSV whose quoted cell goes on in the next chunk. */
  private openRow = '';
  /** Bad lines before the first header or good row: a title, or signs of another format. Then undefined. */
  private preamble: BadLine[] | undefined = [];
  /** The lines of a JSON document that spans the file. */
  private document: { lines: string[]; size: number } | undefined;
  /** Logs Insights' Markdown begins with its query between fences, and a line of that can look like a header. */
  private fencesLeft = 0;

  constructor(
    private readonly options: ParserOptions,
    private readonly sink: ParserSink,
  ) {
    this.rewriter = new Rewriter(options, (message) => sink.notice(message));
    if (options.certain) this.preamble = undefined;
  }

  /** Takes whole lines, each ending in a line feed. */
  push(lines: string): void {
    this.read(this.openRow + lines, true);
  }

  end(): void {
    this.read(this.openRow, false);
    if (this.fencesLeft > 0) this.fail('the query under "query-string:" has no end.');
    if (this.document) {
      const { lines } = this.document;
      this.lineNumber -= lines.length - 1;
      this.readJson(lines.join('\n'));
    }
    if (this.preamble?.[0]) this.refuse(this.preamble[0]);
  }

  private read(text: string, hasMore: boolean): void {
    this.openRow = '';
    let position = 0;
    while (position < text.length) {
      if (this.current?.direct && !this.document) {
        position = this.takeRows(this.current, text, position, 1);
        if (position === text.length) return;
      }
      const record = this.recordAt(text, position, hasMore);
      if (record === undefined) {
        this.openRow = text.slice(position);
        return;
      }
      this.lineNumber++;
      this.readLine(record.replace(/^\uFEFF/, ''));
      if (record.includes('\n')) this.lineNumber += record.split('\n').length - 1;
      position += record.length + 1;
    }
  }

  /** A line, or under a header of CSV, a row, which may have line breaks in its cells. Undefined if it needs more text. */
  private recordAt(text: string, start: number, hasMore: boolean): string | undefined {
    const line = text.slice(start, text.indexOf('\n', start));
    const separator = this.rewriter.separator;
    if (separator === ' ' || !line.includes('"')) return line;

    const row = scanRow(text, start, separator, hasMore);
    if (row === undefined) return undefined;
    // Where a stray quote would take in other rows, each line is read by itself.
    const whole = text.slice(start, row.end);
    return swallowedRows({ cells: row.cells, text: whole }, separator) === undefined ? whole : line;
  }

  /** The fast path: passes on lines that are already as AWS writes them, and returns where they stop. */
  private takeRows(format: LineFormat, text: string, from: number, linesPerRow: 0 | 1): number {
    const { fields, id: formatId } = format;
    let run: Run | undefined;
    let runStart = from;
    let position = from;
    const finishRun = (): void => {
      if (run === undefined) return;
      run.text = text.slice(runStart, position);
      run.lastLine = this.lineNumber += run.rows * linesPerRow;
      this.sink.rows(run);
      runStart = position;
    };
    for (let found = format.linesAt(text, from); found; found = format.linesAt(text, position)) {
      const { match, arePlain } = found;
      const { rows, length } = shortLines(match[0]);
      if (rows === 0) break;
      const { account, region, start, end } = match.groups ?? {};
      const seconds = Number(end) || Number(start) || NaN;
      const time = seconds - (seconds % FILE_SECONDS);
      if (
        run === undefined ||
        !Object.is(run.time, time) ||
        run.account !== account ||
        run.region !== region
      ) {
        finishRun();
        run = { fields, formatId, account, region, time, text: '', rows: 0, arePlain, lastLine: 0 };
      }
      run.rows += rows;
      run.arePlain &&= arePlain;
      position += length;
    }
    finishRun();
    return position;
  }

  private readLine(line: string): void {
    if (this.preamble && line.trim() === 'query-string:') this.fencesLeft = 2;
    if (this.fencesLeft > 0) {
      if (line.trim() === '```') this.fencesLeft--;
      return;
    }
    if (this.preamble?.length === 0 && /^\s*[{[]\s*$/.test(line)) this.document ??= { lines: [], size: 0 };
    if (this.document) {
      this.document.lines.push(line);
      this.document.size += line.length;
      if (this.document.size > MAX_DOCUMENT_LENGTH)
        this.fail('a JSON document may be 64 MiB at most. Write one record a line.');
    } else if (/^\s*[{[]/.test(line)) this.readJson(line);
    else this.readRecord(line);
  }

  private readJson(json: string): void {
    const contents = unwrapEntries(
      json,
      ({ keys }, message) => !LOOKS_LIKE_DATA.test(message) && mostlyFields(columnNames(keys)),
    );
    if (contents === undefined)
      this.reject(json, 'the line is not JSON with flow log lines in "message", or with their fields');
    for (let left = contents?.controls ?? 0; left > 0; left--) this.sink.drop();
    for (const entry of contents?.entries ?? []) {
      if (typeof entry === 'string') this.readRecord(entry);
      else this.take(this.rewriter.fromObject(entry), () => writeJson(entry));
    }
  }

  private readRecord(text: string): void {
    if (BLANK.test(text)) return;
    if (text.length < MAX_RECORD_LENGTH && !LOOKS_LIKE_DATA.test(text) && this.takeHeader(text)) return;
    const whole = this.rewriter.fromText(text);
    const inCells = 'reason' in whole ? linesInCells(text) : [];
    for (const line of inCells) this.take(this.rewriter.fromText(line), () => line);
    if (inCells.length === 0) this.take(whole, () => text);
  }

  private take(result: Rewritten, asWritten: () => string): void {
    if ('reason' in result) {
      this.reject(asWritten(), result.reason);
      return;
    }
    for (const bad of this.preamble ?? []) this.sink.reject(bad);
    this.preamble = undefined;
    if (result.isSettled) this.current = result.format;
    this.takeRows(result.format, result.line, 0, 0);
  }

  private takeHeader(text: string): boolean {
    try {
      if (!this.rewriter.takeHeader(text)) return false;
    } catch (error) {
      this.fail(messageOf(error));
    }
    for (const bad of this.preamble ?? []) {
      if (LOOKS_LIKE_DATA.test(bad.text)) this.sink.reject(bad);
    }
    this.current = this.rewriter.header;
    // Under a header of log events, the lines' own format is still to be shown.
    this.preamble = this.current === undefined && this.preamble ? [] : undefined;
    return true;
  }

  private reject(text: string, reason: string): void {
    const bad = { line: this.lineNumber, reason, text };
    if (this.preamble === undefined) this.sink.reject(bad);
    else if (this.preamble.push(bad) > MAX_PREAMBLE_LINES) this.refuse(this.preamble[0] ?? bad);
  }

  private refuse({ line, reason }: BadLine): never {
    const fix = this.options.columns
      ? 'Check the names in --fields and their order.'
      : 'If these are flow logs in a custom format, name its fields with --fields.';
    this.fail(
      `found no header and no readable row; here, ${reason}.${reason.includes('belongs in') ? '' : ` ${fix}`}`,
      line,
    );
  }

  private fail(message: string, line = this.lineNumber): never {
    throw new FlowlakeError(`${this.options.file}:${line}: ${message}`);
  }
}
