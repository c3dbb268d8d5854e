import { Readable, pipeline } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import type { BadLine } from '../../datasets/flow-logs/parse/parser';
import { FlowlakeError } from '../../schema/errors';
import { columnFor } from '../../schema/rows/rules';
import type { Column } from '../../schema/table';
import { counted, someOf } from '../../schema/words';
import type { RecordGroups, SourceRecord } from './records';

const DELIMITERS = [',', '\t', ';', '|'];
/** How exports write a missing value. In a column of text these are text. */
const MISSING = /^(null|nan|n\/?a|\\N)$/i;
const DECIMAL_COMMA = /^[+-]?\d+,\d+$/;
const LINES_SEARCHED = 30;
const GROUP = 1000;
const LENIENT = {
  relax_column_count: true,
  relax_quotes: true,
  trim: true,
  max_record_size: 16 * 1024 * 1024,
};

/**
 * Finds the header among the first lines, and with it the delimiter. It is the line that names the most of
 * `columns`. Without columns, it is the first full line as wide as most are.
 */
function findHeader(
  head: string,
  columns: readonly string[] | undefined,
): { line: number; delimiter: string } | undefined {
  const lines = head.split('\n', LINES_SEARCHED);
  const candidates = DELIMITERS.flatMap((delimiter) => {
    const rows = lines.map(
      (line) => parseAll(line, { ...LENIENT, delimiter, skip_records_with_error: true })[0] ?? [],
    );
    const width = (cells: string[]): number => cells.findLastIndex((cell) => cell !== '') + 1;
    return rows.map((cells, at) => {
      const alike = rows.filter((row) => row.length === cells.length).length;
      const isFull = cells.slice(1, width(cells)).every((cell) => cell !== '');
      const score = columns
        ? cells.filter((cell) => columns.includes(columnFor(cell))).length
        : isFull
          ? alike * (width(cells) - 0.99)
          : 0;
      return { line: at + 1, delimiter, score };
    });
  });
  return candidates.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)[0];
}

/** Each row of a table with a header as a JSON object of strings. An empty cell is left out, and so becomes NULL. */
export async function* csvRecords(
  file: string,
  head: string,
  text: AsyncIterable<string>,
  declared: readonly Column[] | undefined,
  notice: (message: string) => void,
): RecordGroups {
  const columns = declared?.map(({ name }) => name);
  const header = findHeader(head, columns);
  if (header === undefined) {
    const wanted = columns ? ` that names any of the columns ${someOf(columns, 8)}` : '';
    throw new FlowlakeError(`${file}: this is neither JSON nor CSV with a header${wanted}.`);
  }
  const cellIn = cellReader(declared ?? [], header.delimiter);
  // The line on which the next row begins. A quoted cell may have line breaks in it.
  let line = header.line;
  const starts: number[] = [];
  const parser = parse({
    ...LENIENT,
    delimiter: header.delimiter,
    record_delimiter: '\n',
    raw: true,
    on_record(record, { lines }) {
      starts.push(line);
      line = header.line + lines;
      return record;
    },
  });
  let warned = false;
  let names: string[] | undefined;
  let group: (SourceRecord | BadLine)[] = [];
  try {
    const rows = pipeline(Readable.from(withoutTitle(text, header.line - 1)), parser, () => undefined);
    for await (const { record, raw } of rows as AsyncIterable<{ record: string[]; raw: string }>) {
      const found = { line: starts.shift() ?? 0, text: raw.replace(/\n$/, '') };
      if (names === undefined) names = record.slice(0, record.findLastIndex((name) => name !== '') + 1);
      else if (record.some((cell) => cell !== '') && !names.every((name, at) => name === record[at])) {
        if (!warned && swallowsRows(record, header.delimiter)) {
          notice(
            `${file}:${found.line}: a quoted cell holds lines that look like rows. Check for a stray quote.`,
          );
          warned = true;
        }
        const fits = record.length >= names.length && record.slice(names.length).every((cell) => cell === '');
        group.push(
          fits
            ? { ...found, text: asJson(names, record, cellIn) }
            : {
                ...found,
                reason: `the row has ${counted(record.length, 'cell')} where the header has ${names.length}`,
              },
        );
      }
      if (group.length >= GROUP || parser.readableLength === 0) {
        yield group;
        group = [];
      }
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new FlowlakeError(`${file}:${line}: not readable as CSV (${error.message.split(':')[0] ?? ''}).`);
  }
  yield group;
}

/** Two stray quotes make one cell of all that lies between them, and that is valid CSV. */
function swallowsRows(cells: readonly string[], delimiter: string): boolean {
  const isRow = (line: string): boolean => cells.length > 1 && line.split(delimiter).length === cells.length;
  return cells.some((cell) => cell.includes('\n') && cell.split('\n').slice(1).some(isRow));
}

async function* withoutTitle(text: AsyncIterable<string>, lines: number): AsyncGenerator<string> {
  let left = lines;
  for await (let chunk of text) {
    for (; left > 0 && chunk.includes('\n'); left--) chunk = chunk.slice(chunk.indexOf('\n') + 1);
    if (left === 0) yield chunk;
  }
}

/** A cell's text as its column takes it, or nothing for a missing value. */
type CellReader = (heading: string, cell: string) => string;

function cellReader(columns: readonly Column[], delimiter: string): CellReader {
  const types = new Map(columns.map(({ name, type }) => [name, type]));
  return (heading, cell) => {
    if (!MISSING.test(cell) && !DECIMAL_COMMA.test(cell)) return cell;
    const type = types.get(columnFor(heading)) ?? 'string';
    if (MISSING.test(cell)) return /^(string|varchar|char)/.test(type) ? cell : '';
    // Spreadsheets separate by semicolons where the comma is the decimal mark. Elsewhere it may group thousands.
    return delimiter === ';' && /^(double|float|decimal)/.test(type) ? cell.replace(',', '.') : cell;
  };
}

function asJson(names: readonly string[], cells: readonly string[], cellIn: CellReader): string {
  const members = names.flatMap((name, at) => {
    const cell = cellIn(name, cells[at] ?? '');
    return cell === '' ? [] : `${JSON.stringify(name)}:${JSON.stringify(cell)}`;
  });
  return `{${members.join(',')}}`;
}
