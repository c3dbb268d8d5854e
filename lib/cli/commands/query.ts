import { Option, type Command } from 'commander';
import type { Estate, SavedQuery } from '../../assembly/estate';
import { rollupsReadBy } from '../../assembly/rollups';
import { keyFormWarnings } from '../../backends/key-forms';
import type { QueryAccess } from '../../backends/lake-access';
import { LocalLake } from '../../backends/local/lake';
import { gapsOf } from '../../backends/rollup-coverage';
import { loadPrices } from '../../config/cost-files';
import { FlowlakeError, Interrupted, UsageError } from '../../core/errors';
import { SILENT, type Messages } from '../../core/messages';
import { nearest } from '../../core/nearest';
import { literal } from '../../core/quoting';
import type { QueryResult } from '../../core/values';
import { ALL_TIME, WINDOW_SQL, defaultWindow, reachOf, type TimeWindow } from '../../core/window';
import { byteSize, counted, dollars } from '../../core/words';
import { LIST_PRICES, TIB } from '../../cost/prices';
import { DATASETS } from '../../datasets';
import type { SavedRows } from '../../datasets/dataset';
import { Reader } from '../../report/reader';
import { TIME_HELP, openWindow } from '../arguments';
import { FORMATS, type Format } from '../formats';
import { dataCommand, openQueries, type DataOptions } from '../remote';
import type { Session } from '../session';
import { print } from '../terminal';

interface Options extends DataOptions {
  readonly prices?: string;
  readonly saved?: string;
  readonly from?: string;
  readonly to?: string;
  readonly format: Format;
}

export function queryCommand(session: Session): Command {
  return dataCommand('query')
    .description('run Athena SQL, or a saved query')
    .argument('[sql]', 'the SQL; with --saved, the argument of a query that takes one')
    .option('--saved <name>', 'a saved query; they cover the last 24 hours unless --from or --to is given')
    .option('--from <time>', TIME_HELP.from)
    .option('--to <time>', TIME_HELP.to)
    .addOption(
      new Option('--format <format>', 'how to print the rows').choices(Object.keys(FORMATS)).default('table'),
    )
    .option('--prices <file>', 'with --aws: prices to use in place of the list prices')
    .action(async (text: string | undefined, options: Options) => {
      if (options.saved === undefined && !text?.trim())
        throw new UsageError('Give the SQL to run, or --saved NAME.');
      const window = openWindow(options, session.terminal);
      const lake = await openQueries(options, session);
      const prices = loadPrices(lake.estate, options.prices);
      if (options.saved === undefined && lake.estate.queries.some(({ name }) => name === text))
        throw new UsageError(`That is a saved query. Give: --saved ${text ?? ''}`);
      const saved = options.saved === undefined ? undefined : findQuery(lake.estate, options.saved);
      const { terminal } = session;
      const run = async (sql: string): Promise<number> => {
        const count = await printQuery(lake, sql, window, options.format, terminal, prices);
        // The local lake catches up before it answers.
        if (options.aws) await warnOfGaps(lake, saved?.sql ?? sql, window, terminal);
        return count;
      };
      if (saved === undefined) await runWithAdvice(lake.estate, text ?? '', run, terminal);
      else if ((await run(savedSql(saved, text))) === 0) await explainNoRows(lake, saved, window, terminal);
    });
}

/** Says where the rollups that a query has read are not complete. */
async function warnOfGaps(
  lake: QueryAccess,
  sql: string,
  window: TimeWindow | undefined,
  messages: Messages,
): Promise<void> {
  // SQL without the marks may read any hour.
  const period = sql.includes(WINDOW_SQL.from) ? reachOf(sql, window ?? defaultWindow(new Date())) : ALL_TIME;
  for (const rollup of rollupsReadBy(lake.estate, sql).filter(({ coverage }) => coverage?.sql !== sql)) {
    try {
      for (const { message } of await gapsOf(lake, rollup, period))
        messages.warn(`${message} The view ${rollup.view.name} has every hour whose logs are still there.`);
    } catch (error) {
      if (!(error instanceof FlowlakeError) || error instanceof Interrupted) throw error;
      messages.warn(`Whether ${rollup.table.name} is complete could not be checked: ${error.message}`);
    }
  }
}

/** Runs a user's own SQL, and says what is known to be wrong with it. */
async function runWithAdvice(
  estate: Estate,
  sql: string,
  run: (sql: string) => Promise<unknown>,
  messages: Messages,
): Promise<void> {
  const warnings = keyFormWarnings(estate, sql);
  const advice = DATASETS.flatMap((dataset) => dataset.explainSql?.(estate, sql) ?? []);
  if (warnings.length > 0) for (const warning of [...warnings, ...advice]) messages.warn(warning);
  try {
    await run(sql);
  } catch (error) {
    // The advice is better than a guess at a misspelt name.
    if (error instanceof FlowlakeError && warnings.length === 0 && advice.length > 0)
      error.message = [error.message.replace(/ Did you mean "\w+"\?/, ''), ...advice].join('\n');
    throw error;
  }
}

async function explainNoRows(
  lake: QueryAccess,
  saved: SavedQuery,
  window: TimeWindow | undefined,
  messages: Messages,
): Promise<void> {
  const example = exampleArgument(saved);
  if (example) messages.info(`Its argument has the form of "${example.text}".`);
  // Explaining takes more queries, which only the local lake runs for nothing.
  const rowsOf = lake instanceof LocalLake ? savedRows(lake, window) : undefined;
  for (const dataset of DATASETS)
    for (const hint of (await dataset.explainNoRows?.(saved, rowsOf)) ?? []) messages.warn(hint);
}

function savedRows({ folder, estate }: LocalLake, window = defaultWindow(new Date())): SavedRows {
  const reader = new Reader(new LocalLake(folder, estate, SILENT), window, SILENT, 1);
  return async (name) => {
    const query = estate.queries.find((candidate) => candidate.name === name);
    return (query && (await reader.ask(name, query.sql)))?.rows ?? [];
  };
}

function findQuery({ queries }: Estate, name: string): SavedQuery {
  const query = queries.find((candidate) => candidate.name === name.toLowerCase().replaceAll('-', '_'));
  if (query !== undefined) return query;
  const best = nearest(
    name,
    queries.map((candidate) => candidate.name),
  );
  throw new UsageError(
    `There is no saved query "${name}".${best ? ` Did you mean "${best}"?` : ''} "flowlake queries" lists those of this config. Others need more fields to be logged, the inventory or rollups.`,
  );
}

/** The example argument in a prepared statement's description, as a user would type it. */
export function exampleArgument({
  description,
  statement,
}: SavedQuery): { text: string; isNumber: boolean } | undefined {
  const [, quote, text = ''] = / Also: EXECUTE \w+ USING ('?)(.*)\1$/.exec(description) ?? [];
  return statement === undefined ? undefined : { text: text.replaceAll("''", "'"), isNumber: quote === '' };
}

function savedSql(query: SavedQuery, argument: string | undefined): string {
  const example = exampleArgument(query);
  if (example === undefined) {
    if (argument !== undefined)
      throw new UsageError(`${query.name} takes no argument, but was given "${argument}".`);
    return query.sql;
  }
  if (argument === undefined || (example.isNumber && !/^\d{1,15}$/.test(argument))) {
    throw new UsageError(
      `${query.name} takes ${example.isNumber ? 'a number' : 'an argument'}, as in: --saved ${query.name} ${example.text}`,
    );
  }
  return `EXECUTE ${query.name} USING ${example.isNumber ? argument : literal(argument)}`;
}

/** Prints the rows, says what reading them took, and returns how many there were. */
export async function printQuery(
  lake: QueryAccess,
  sql: string,
  window: TimeWindow | undefined,
  format: Format,
  messages: Messages,
  prices = LIST_PRICES,
): Promise<number> {
  let count = 0;
  async function* counting({ rows }: QueryResult): QueryResult['rows'] {
    for await (const batch of rows) {
      count += batch.length;
      yield batch;
    }
  }
  const statistics = await lake.query(sql, window, async (result) => {
    const asText = result.columns
      .filter(({ type }) => /^(array|map|row)$/.test(type))
      .map(({ name }) => name);
    if (format === 'json' && asText.length > 0)
      messages.warn(
        `Athena gives arrays, maps and rows as text, so these are strings: ${asText.join(', ')}. CAST them AS JSON to parse them.`,
      );
    for await (const text of FORMATS[format]({ ...result, rows: counting(result) })) await print(text);
  });
  const { files, bytes, billedBytes, listed = 0, requests = 0 } = statistics;
  const took =
    billedBytes === undefined
      ? `read ${counted(files ?? 0, 'file')}, ${byteSize(bytes)}`
      : `scanned ${byteSize(bytes)}, about ${dollars((billedBytes / TIB) * prices.athenaPerTb)} USD`;
  const notes = [counted(count, 'row'), took];
  if (listed > 0) notes.push(`listed at least ${counted(listed, 'partition')}`);
  if (requests > 0)
    notes.push(`about ${dollars((requests / 1000) * prices.s3Per1000Puts)} USD more in S3 requests`);
  messages.info(notes.join('; '));
  return count;
}
