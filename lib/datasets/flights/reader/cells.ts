import { FlowlakeError } from '../../../core/errors';
import { isDay } from '../../../core/window';
import type { Delimiter } from '../../../input/csv';
import type { DecimalMarks } from '../../../input/decimal-marks';
import { Rejection } from '../../../rows/rules';
import { YEARS } from '../tables';

/** A row for one of the monthly tables, by column. */
export type MonthlyRow = Readonly<Partial<Record<string, string | number | boolean>>>;

/** How the rows of one file are read. */
export interface Layout {
  /** Undefined drops the row on purpose. It throws a Rejection for a bad one. */
  read(cells: readonly string[]): MonthlyRow | undefined;
  /** The columns by which rows are merged into one, if each has a single value. */
  readonly mergeBy?: readonly string[];
}

/** A heading without letter case or punctuation, so that `DEP_DELAY` is `DepDelay`. */
export const heading = (cell: string): string => cell.toLowerCase().replace(/[^a-z0-9]/g, '');

const MISSING = new Set(['', 'NA', 'N/A', 'na', 'NaN', 'nan', 'NULL', 'null', '\\N', '-9999', '-9999.0']);

/** A file's headings, and how it writes numbers. */
export interface Header {
  readonly names: readonly string[];
  readonly delimiter: Delimiter;
  readonly marks: DecimalMarks;
}

/** One column of a file. */
export class Cell {
  readonly at: number;
  private readonly name: string;

  /** @param names Its headings, the best first. */
  constructor(
    private readonly header: Header,
    ...names: string[]
  ) {
    const headings = header.names.map(heading);
    this.at = names.map((name) => headings.indexOf(name)).find((at) => at >= 0) ?? -1;
    this.name = header.names[this.at] ?? names[0] ?? '';
  }

  get exists(): boolean {
    return this.at >= 0;
  }

  text(cells: readonly string[]): string | undefined {
    const text = this.exists ? cells[this.at]?.trim() : undefined;
    return text === undefined || MISSING.has(text) ? undefined : text;
  }

  /** Between the bounds. A spreadsheet may have written a decimal comma, or grouped thousands. */
  number(cells: readonly string[], least: number, most: number): number | undefined {
    const text = this.text(cells);
    if (text === undefined) return undefined;
    const plain = this.plain(text);
    const number = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
    return number >= least && number <= most
      ? number
      : this.reject(cells, `no number from ${least} to ${most}`);
  }

  whole(cells: readonly string[], least: number, most: number): number | undefined {
    const number = this.number(cells, least, most);
    return number === undefined || Number.isInteger(number) ? number : this.reject(cells, 'no whole number');
  }

  /** The sources are American, so where commas separate cells, numbers are taken to be written as there. */
  private plain(text: string): string {
    const { marks, delimiter } = this.header;
    try {
      return marks.plain(this.at, text, delimiter === ',');
    } catch (error) {
      throw error instanceof Rejection ? new Rejection(`${this.name} ${error.reason}`) : error;
    }
  }

  reject(cells: readonly string[], what: string): never {
    const text = cells[this.at] ?? '';
    throw new Rejection(
      MISSING.has(text)
        ? `${this.name} is missing`
        : `${this.name} is ${JSON.stringify(text.slice(0, 40))}, which is ${what}`,
    );
  }
}

const ISO = /^(?<year>\d{4})[-/]?(?<month>\d\d)[-/]?(?<day>\d\d)(?:$|[T ])/;
const US = /^(?<month>\d\d?)\/(?<day>\d\d?)\/(?<year>\d{4}|\d\d)(?:$| )/;

/** Reads a row's day from three columns if the file has them, since those cannot be misread, or else from one. */
export function dayReader(
  header: Header,
  ...names: string[]
): ((cells: readonly string[]) => string) | undefined {
  const date = new Cell(header, ...names);
  const year = new Cell(header, 'year');
  const month = new Cell(header, 'month');
  const day = new Cell(header, 'dayofmonth', 'day');
  const inParts = year.exists && month.exists && day.exists;
  if (!inParts && !date.exists) return undefined;
  // Rows mostly share their day, and checking one is slow.
  const known = new Map<string, string>();
  return (cells) => {
    const text = inParts
      ? [year, month, day].map((part) => part.whole(cells, 1, 9999) ?? part.reject(cells, '')).join('-')
      : (date.text(cells) ?? '');
    const found =
      known.get(text) ??
      checkDay(inParts ? text.split('-') : partsOf(text)) ??
      (inParts ? day : date).reject(cells, 'no real day (with slashes, the month comes first)');
    if (known.size < 50_000) known.set(text, found);
    return found;
  };
}

function partsOf(text: string): string[] {
  const { year = '', month = '', day = '' } = (ISO.exec(text) ?? US.exec(text))?.groups ?? {};
  // This refuses the whole file, since the first twelve days of each month would be misread with no error.
  if (US.test(text) && Number(month) > 12 && Number(day) <= 12)
    throw new FlowlakeError(`${text} has the day first. Write dates as 2019-01-31, or with the month first.`);
  return [year.length === 2 ? `${Number(year) > YEARS.last % 100 ? 19 : 20}${year}` : year, month, day];
}

function checkDay(parts: readonly string[]): string | undefined {
  const day = parts.map((part) => part.padStart(2, '0')).join('-');
  return isDay(day) ? day : undefined;
}

export function isInTableYears(day: string): boolean {
  const year = Number(day.slice(0, 4));
  return year >= YEARS.first && year <= YEARS.last;
}
