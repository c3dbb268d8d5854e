import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Option, type Command } from 'commander';
import { errorsTableOf, inputTables } from '../../assembly/estate';
import type { Table } from '../../assembly/glue-tables';
import type { QueryAccess } from '../../backends/lake-access';
import { LocalLake } from '../../backends/local/lake';
import { listObjects, within, type StoredObject } from '../../backends/local/objects';
import { QUERIES_AT_ONCE } from '../../backends/local/query-connections';
import { readReceipts } from '../../backends/local/receipts';
import { withFolder } from '../../core/disk';
import { UsageError } from '../../core/errors';
import type { Messages } from '../../core/messages';
import { HOUR_MS, defaultWindow, type TimeWindow } from '../../core/window';
import { byteSize, counted, dollars } from '../../core/words';
import { TIB, pricesIn } from '../../cost/prices';
import { hasPeriod } from '../../datasets/kinds';
import { gatherReport } from '../../report/gather';
import { reportJson } from '../../report/json';
import { reportMarkdown } from '../../report/markdown';
import { LEVELS, type Finding, type Report } from '../../report/model';
import { reportPage } from '../../report/page';
import { TIME_HELP, parseWindow } from '../arguments';
import { KeptAnswers } from '../kept-answers';
import { dataCommand, openQueries, type DataOptions } from '../remote';
import { EXIT, type Session } from '../session';
import { print } from '../terminal';

const FORMATS = { html: reportPage, json: reportJson, markdown: reportMarkdown };

interface Options extends DataOptions {
  readonly from?: string;
  readonly to?: string;
  readonly out?: string;
  readonly format: keyof typeof FORMATS;
  readonly failOn?: Finding['level'];
}

export const REPORT_FILE = 'report.html';

export function reportCommand(session: Session): Command {
  return dataCommand('report')
    .description('write findings and charts into one HTML file, by default for the last 24 hours')
    .option('--from <time>', TIME_HELP.from)
    .option('--to <time>', TIME_HELP.to)
    .option(
      '--out <file>',
      `where to write it (default: for html, ${REPORT_FILE} or with --aws aws-${REPORT_FILE} in the local lake; otherwise stdout)`,
    )
    .addOption(
      new Option('--format <format>', 'json and markdown have the bill and the findings')
        .choices(Object.keys(FORMATS))
        .default('html'),
    )
    .addOption(
      new Option(
        '--fail-on <level>',
        'exit with 1 if a finding has this level or a more urgent one, or if there is no data',
      ).choices(LEVELS),
    )
    .action(async (options: Options) => {
      const file = fileFor(options);
      const period =
        (options.from ?? options.to) === undefined
          ? undefined
          : parseWindow(
              options,
              (from, to = defaultWindow(new Date()).to.getTime()) => [from ?? to - 24 * HOUR_MS, to],
              session.terminal,
            );
      const lake = await openQueries(options, session);
      // A bad path should fail before any query is paid for.
      if (file !== undefined) withFolder(file);
      const report = await makeReport(lake, period, session);
      const text = await FORMATS[options.format](report);
      if (file !== undefined) writeFileSync(file, text);
      await print(file === undefined ? text : `${file}\n`);
      if (options.failOn !== undefined) failOn(options.failOn, report, session);
    });
}

/** Undefined for stdout. */
function fileFor({ out, format, lake, aws }: Options): string | undefined {
  const file = out ?? (format === 'html' ? join(lake, `${aws ? 'aws-' : ''}${REPORT_FILE}`) : undefined);
  if (file === undefined) return undefined;
  if (/(^|[\\/])$/.test(file) || statSync(file, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`--out is "${file}", but has to name a file, such as ${join(file, REPORT_FILE)}.`);
  return file;
}

/** Logs that have stopped have no findings, and must not pass for a healthy network. */
function failOn(level: Finding['level'], { findings, sections }: Report, session: Session): void {
  const urgent = findings.filter((finding) => LEVELS.indexOf(finding.level) <= LEVELS.indexOf(level));
  if (urgent.length === 0 && sections.length > 0) return;
  session.terminal.error(
    urgent.length > 0
      ? `${counted(urgent.length, 'finding')} at the level ${level} or above.`
      : 'There is no data to check.',
  );
  session.exitCode = EXIT.failed;
}

export async function writeReport(
  lake: QueryAccess,
  file: string,
  given: TimeWindow | undefined,
  session: Session,
  answers?: KeptAnswers,
): Promise<void> {
  writeFileSync(withFolder(file), await reportPage(await makeReport(lake, given, session, answers)));
}

/** Runs the queries, and says what they found and what they took. */
async function makeReport(
  lake: QueryAccess,
  given: TimeWindow | undefined,
  session: Session,
  answers?: KeptAnswers,
): Promise<Report> {
  const { terminal } = session;
  const report =
    lake instanceof LocalLake
      ? await localReport(lake, given, answers ?? new KeptAnswers(lake, session))
      : await gatherReport(lake, { period: given ?? defaultWindow(new Date()), origin: 'aws' }, terminal);

  const { findings, sections, failures, scanned } = report;
  for (const { query, reason } of failures) terminal.error(`The report lacks ${query}: ${reason}`);
  if (failures.length > 0) session.exitCode = EXIT.failed;
  else if (sections.length === 0)
    terminal.warn('No data was found for the period, so the report shows only the estate.');
  const took =
    report.origin === 'aws'
      ? `scanned ${byteSize(scanned.bytes)}, about ${dollars((scanned.billedBytes / TIB) * pricesIn(lake.estate).athenaPerTb)} USD`
      : `read ${byteSize(scanned.bytes)}`;
  terminal.info(`${counted(findings.length, 'finding')} and ${counted(sections.length, 'section')}; ${took}`);
  return report;
}

function localReport(lake: LocalLake, given: TimeWindow | undefined, answers: KeptAnswers): Promise<Report> {
  const { folder, estate, messages } = lake;
  const recent = defaultWindow(new Date());
  const held = (tables: readonly Table[]): StoredObject[] =>
    tables.flatMap((table) => listObjects(folder, table));
  const timed = inputTables(estate).filter((table) => hasPeriod(table));
  const rows = held(timed);
  let period = given ?? recent;
  // Logs that were loaded by hand are seldom today's. What was rejected of them is filed under the day of the load.
  if (!given && !rows.every((object) => within(object, recent))) {
    messages.info('The lake has rows outside the last 24 hours, so the report covers all that it holds.');
    const all = [...rows, ...held(timed.flatMap((table) => errorsTableOf(estate, table) ?? []))];
    period = {
      from: new Date(all.reduce((first, { from }) => Math.min(first, from), Infinity)),
      to: new Date(all.reduce((last, { to }) => Math.max(last, to), 0)),
    };
  }
  const receipts = readReceipts(folder);
  const origin = receipts.length > 0 && receipts.every(({ demo }) => demo) ? 'synthetic' : 'local';
  return gatherReport(
    answers.of(lake, withoutRepeats(messages)),
    { period, origin, atOnce: QUERIES_AT_ONCE },
    messages,
  );
}

/** Each of a table's queries gives the same warnings, and an empty table is no matter for a report. */
function withoutRepeats(messages: Messages): Messages {
  const said = new Set<string>();
  return {
    info: (message) => messages.info(message),
    error: (message) => messages.error(message),
    progress: (message) => messages.progress(message),
    warn(message) {
      if (!said.has(message) && !/^\w+ is empty\b/.test(message)) messages.warn(message);
      said.add(message);
    },
  };
}
