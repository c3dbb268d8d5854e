import { FlowlakeError, messageOf } from '../core/errors';
import { nearest } from '../core/nearest';
import { withDecimalHint } from './kinds';

const TYPE_NAMES: readonly (readonly [RegExp, string])[] = [
  [/\bTIMESTAMP_MS\b/gi, 'timestamp with time zone'],
  [/\bUHUGEINT\b/gi, 'ipaddress'],
  [/\b(HUGEINT|INT64)\b/gi, 'bigint'],
  [/\b(INTEGER_LITERAL|INT32)\b/gi, 'integer'],
  [/\bFLOAT\b/gi, 'real'],
  [/\bBLOB\b/gi, 'varbinary'],
  [/\bSTRUCT\b/gi, 'row'],
];

const REWORDINGS: readonly (readonly [RegExp, string])[] = [
  [/^Referenced column "?(.*?)"? (was )?not found.*/, 'Column "$1" cannot be resolved.'],
  [/^(?:Table|Values list) "(.*)" does not have a column named "(.*)"/, 'Column "$1.$2" cannot be resolved.'],
  [/^No function matches .*?'\w*\((.*)\)'.*/, 'A function or operator cannot take arguments of types ($1).'],
  [/^Cannot compare values of type (.*?) and (?:type )?(.*?) (-|in) .*/, 'Cannot compare $1 with $2.'],
  [/^(Max expression depth|memory exhausted).*/, 'The query is nested too deeply to run locally.'],
  [/^Cannot deduce template type.*/, 'A function was given values of types that do not match.'],
  [/^Could not convert Timestamp\(MS\).*/, 'A time is out of range. Note that from_unixtime takes seconds.'],
  [/^subqueries in lambda.*/, 'A subquery cannot be used in this argument. Move it to WITH or FROM.'],
  [/^syntax error.*/, 'This form of query is not supported locally.'],
  [
    /^(TRY can not be used|.* not allowed inside the TRY).*/,
    'Locally, TRY cannot hold an aggregate, a subquery or a random number.',
  ],
  [/^(More than one row returned by a subquery).*/, '$1 that is used as a value.'],
  [
    /^(invalid perl operator|invalid escape sequence|bad repetition operator)(.*)/,
    'This regular expression is not supported locally$2',
  ],
];

function athenaTypes(text: string): string {
  return TYPE_NAMES.reduce((result, [pattern, name]) => result.replace(pattern, name), text);
}

function unresolved(column: string, full: string): FlowlakeError {
  const output = /^(.*)#\d+$/.exec(column)?.[1];
  if (output !== undefined) {
    return new FlowlakeError(
      `In ORDER BY, "${output}" means the output column, which cannot be used there. Order by an alias or a column number.`,
    );
  }
  const bindings = /Candidate bindings:(.*)/.exec(full)?.[1] ?? '';
  const candidates = [...bindings.matchAll(/"(?:\w+\.)?(\w+)"/g)].flatMap((match) => match[1] ?? []);
  const guess = column.length > 2 ? nearest(column.replace(/.*\./, ''), candidates) : undefined;
  const hint = guess
    ? `Did you mean "${guess}"?`
    : 'Text takes single quotes. If it is an alias from SELECT, only ORDER BY can use it.';
  return new FlowlakeError(`Column "${column}" cannot be resolved. ${hint}`);
}

/** Rewords a DuckDB error for someone who wrote Athena SQL and never sees the translation. */
export function explain(error: unknown): FlowlakeError {
  if (error instanceof FlowlakeError) return error;
  const full = messageOf(error).split(/\n+LINE \d+:/)[0] ?? '';
  // Templates put their own messages between guillemets, and DuckDB's type names between single ones.
  const own = /«([^]*?)»/.exec(full)?.[1];
  if (own !== undefined) {
    return new FlowlakeError(
      withDecimalHint(own.replace(/‹(.*)\[\]›/, (_, type: string) => athenaTypes(type).toLowerCase())),
    );
  }
  let message = (full.split('\n')[0] ?? '').replace(/^(Failed to [\w ]+: )?([\w ]+ Error: )+/, '');
  const rewording = REWORDINGS.find(([pattern]) => pattern.test(message));
  if (rewording) message = message.replace(...rewording);
  const column = /^Column "(.*)" cannot/.exec(message)?.[1];
  if (column !== undefined) return unresolved(column, full);
  return new FlowlakeError(athenaTypes(message.replace(/(#\d+|->)"/g, '"')).slice(0, 400));
}
