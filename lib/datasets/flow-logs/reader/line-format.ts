import { FlowlakeError } from '../../../core/errors';
import { withoutPadding } from '../../../input/csv';
import { ambiguous } from '../../../input/decimal-marks';
import { OLDER_NAMES } from '../compatible-view';
import { ALL_FIELDS, FIELDS, KIND_NAMES, isField, type FlowLogField, type FlowLogKind } from '../fields';
import { fieldName } from '../log-format';
import { TABLE_NAMES } from '../table';
import { SELDOM_SET, linesPattern } from './lines-pattern';
import { SEPARATORS, splitValues, type Separator } from './separators';
import { ruleFor, valueOrDash } from './values';

/** Columns that an export of the table or its view carries beside the fields, and that only restate them. */
const NOT_DATA =
  /^(|aws[-_]\w+([-_]id)?|year|month|day|hour|dt|date|filename|(start|end)_time|(src|dst)_(ip|is_public)|protocol_name|tcp_flag_names|__index_level_\d+__|unnamed: \d+|@\w+|timestamp|message|log_?stream_?name|ingestion_?time|\w+_partition|TimeGenerated|SourceSystem|TenantId|_ResourceId|sentinel table)$/i;

/** How other tools write a missing value. */
const MISSING = /^(|null|nan|none|n\/?a|\\N)$/i;

/** Either a number with separators for thousands, or one with three decimals. */
const THOUSANDS = /^[1-9]\d{0,2}[.,]\d{3}$/;

/** How CloudWatch Logs and OCSF give a time. AWS's own lines never do. */
const MILLISECONDS = /^(1\d{9})\d{3}$/;

/** The columns of a file's lines. */
export class LineFormat {
  /** The columns that are fields, in order. */
  readonly fields: readonly FlowLogField[];
  readonly id: string;
  /** Columns that the table has no place for. */
  readonly unknown: readonly string[];
  /** Whether `linesAt` can find the file's own lines, or they have to be rewritten first. */
  readonly direct: boolean;
  private readonly plainLines: RegExp;
  private readonly anyLines: RegExp;
  private readonly checks;

  constructor(
    readonly columns: readonly string[],
    readonly separator: Separator = ' ',
  ) {
    this.fields = columns.filter(isField);
    this.id = this.fields.map((field) => ALL_FIELDS.indexOf(field)).join();
    this.unknown = columns.filter(isUnknown);
    this.direct = separator === ' ' && this.fields.length === columns.length;
    this.plainLines = linesPattern(this.fields, SELDOM_SET);
    this.anyLines = linesPattern(this.fields);
    this.checks = this.fields.map((field) => {
      const rule = ruleFor(field);
      return { field, rule, index: columns.indexOf(field), valid: new RegExp(`^${valueOrDash(field)}$`) };
    });
  }

  /** The lines from this position on that are exactly as AWS writes them and belong in one file: see `linesPattern`. */
  linesAt(text: string, position: number): { match: RegExpExecArray; arePlain: boolean } | undefined {
    for (const pattern of [this.plainLines, this.anyLines]) {
      pattern.lastIndex = position;
      const match = pattern.exec(text);
      if (match) return { match, arePlain: pattern === this.plainLines };
    }
    return undefined;
  }

  fits(cells: readonly string[]): boolean {
    return withoutPadding(cells, this.columns.length).length === this.columns.length;
  }

  /** A line's cells rewritten as AWS would have written them, or the reason why they cannot be. */
  rewrite(cells: readonly string[]): { line: string } | { reason: string } {
    if (!this.fits(cells)) return { reason: wrongCount(cells.length, [this]) };
    const values: string[] = [];
    for (const { field, rule, index, valid } of this.checks) {
      const cell = cells[index] ?? '';
      if (THOUSANDS.test(cell) && rule.isNumber) return { reason: `${field} ${ambiguous(cell)}` };
      const isExported = this.separator !== ' ' && (field === 'start' || field === 'end');
      const repaired = rule.repair(isExported ? cell.replace(MILLISECONDS, '$1') : cell);
      if (valid.test(repaired)) values.push(repaired);
      else if (MISSING.test(cell)) values.push('-');
      else
        return { reason: `${field} is ${JSON.stringify(cell.slice(0, 60))}, which is not ${rule.expected}` };
    }
    return { line: `${values.join(' ')}\n` };
  }
}

export function wrongCount(found: number, formats: readonly LineFormat[]): string {
  const expected = [...new Set(formats.map(({ columns }) => columns.length))].join(' or ');
  return `the line has ${found} ${found === 1 ? 'value' : 'values'} where the format has ${expected}`;
}

/** Columns of other tools and of the views, in lower case, that stand in for a field when an export lacks that. */
const STAND_INS = new Map<string, FlowLogField>([
  ['start_time', 'start'],
  ['end_time', 'end'],
  ['src_ip', 'srcaddr'],
  ['dst_ip', 'dstaddr'],
  ...Object.entries(OLDER_NAMES),
  // CloudWatch Logs and Sentinel date a record by its start.
  ['@timestamp', 'start'],
  ['timestamp', 'start'],
  ['timegenerated', 'start'],
  ['traffictype', 'type'],
]);

const SENTINEL_COLUMNS = ['TrafficType', 'TimeGenerated', 'SourceSystem', 'TenantId'];

function isUnknown(name: string): boolean {
  return !isField(name) && !NOT_DATA.test(name) && !STAND_INS.has(name.toLowerCase());
}

/** A file's column names, as fields where they are such. */
export function columnNames(written: readonly string[]): string[] {
  const bare = written.map((name) => name.replace(/ \[UTC\]$/, ''));
  // Sentinel's Type is the name of its table.
  const isSentinel = bare.some((name) => SENTINEL_COLUMNS.includes(name));
  const names = bare.map((name) => (isSentinel && name === 'Type' ? 'sentinel table' : fieldName(name)));
  for (const [standIn, field] of STAND_INS) {
    const at = names.findIndex((name) => name.toLowerCase() === standIn);
    if (at >= 0 && !names.includes(field)) names[at] = field;
  }
  return names;
}

/** For the header of an export of log events: how its cells are separated, and which has the line. */
export function readMessageHeader(line: string): { separator: Separator; at: number } | undefined {
  return SEPARATORS.filter((separator) => separator !== ' ')
    .map((separator) => ({
      separator,
      at: splitValues(line, separator).findIndex((cell) => /^@?message$/i.test(cell)),
    }))
    .find(({ at }) => at >= 0);
}

/** Whether these are the columns of flow logs: all fields, or at least two and no fewer than the unknown ones. */
export function mostlyFields(names: readonly string[]): boolean {
  const known = names.filter(isField).length;
  const unknown = names.filter(isUnknown).length;
  // A time alone is in any log.
  if (names.every((name) => name === 'start' || !isField(name))) return false;
  return known >= (unknown > 0 ? Math.max(2, unknown) : 1);
}

/** The format that a line declares, if it is a header: most of its cells name fields. */
export function readHeader(line: string, kind: FlowLogKind): LineFormat | undefined {
  const [best] = SEPARATORS.map((separator) => {
    const names = columnNames(withoutPadding(splitValues(line.replace(/^#\s*/, ''), separator)));
    return { separator, names, known: names.filter(isField).length };
  })
    .filter(({ names }) => mostlyFields(names))
    // On a tie the tab wins over the space, since it can mark an empty cell.
    .sort((a, b) => b.known - a.known || Number(a.separator === ' ') - Number(b.separator === ' '));
  return best && new LineFormat(checkColumns(best.names, kind), best.separator);
}

/** Refuses columns that would put one kind of log in the other's table, or two values in one field. */
export function checkColumns(names: readonly string[], kind: FlowLogKind): readonly string[] {
  const fields = names.filter(isField);
  const foreign = fields.find((field) => !FIELDS[kind].includes(field));
  if (foreign !== undefined) {
    const other = kind === 'vpc' ? 'tgw' : 'vpc';
    throw new FlowlakeError(
      `${foreign} is a field of ${KIND_NAMES[other]} flow logs. Load this file into ${TABLE_NAMES[other]}.`,
    );
  }
  const repeated = fields.find((field, index) => fields.indexOf(field) !== index);
  if (repeated !== undefined) throw new FlowlakeError(`two columns are named ${repeated}.`);
  return names;
}
