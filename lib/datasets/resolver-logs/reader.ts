import { dailyFolder, enumValues, usualPlace } from '../../assembly/daily-logs';
import type { Table } from '../../assembly/glue-tables';
import { ACCOUNT_KEY } from '../../core/daily-logs';
import { object, text } from '../../core/json';
import { ACCOUNT_ID } from '../../core/names';
import type { Column } from '../../core/table';
import { parseType } from '../../core/types';
import { isDay } from '../../core/window';
import { GzipFiles } from '../../input/gzip-files';
import { WRITERS, type InputLoader, type Job } from '../../input/job';
import { readDocuments } from '../../input/json-documents';
import { JSON_STRING, objectPattern } from '../../input/json-patterns';
import { shapeCheck } from '../../input/json-shapes';
import { VPC_ID } from './config';
import { VPC_KEY } from './table';

const UTC_TIME = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d:\d\d(\.\d+)?Z$/;

/** The fields that decide a record's folder. */
const PLACING = ['account_id', 'vpc_id', 'query_timestamp'];

/** Matches a record as AWS writes it, which fits the table. Its groups are the placing fields. */
function ordinaryRecord(columns: readonly Column[]): RegExp {
  const fields = columns.map(({ name, type }) => ({ name, type: parseType(type) }));
  const pattern = objectPattern(fields, {
    // The keys of an answer begin with a capital.
    key: (name) => name.replace(/^[a-z]/, (first) => `[${first}${first.toUpperCase()}]`),
    scalar({ kind }, name) {
      if (PLACING.includes(name)) return String.raw`(?<="${name}":)"(?<${name}>[\w:.-]*)"`;
      return kind === 'int' ? String.raw`"\d{1,9}"` : JSON_STRING;
    },
  });
  return new RegExp(`^${pattern}$`);
}

/** For a table over existing logs: files records under their account, VPC and day, with their text unchanged. */
export class QueryLogLoader implements InputLoader {
  readonly inputsAtOnce = WRITERS;
  private readonly faultOf: (record: unknown) => string | undefined;
  private readonly ordinary: RegExp;
  /** By account, VPC and day as the records have them. */
  private readonly folders = new Map<string, string>();
  private last: { account: string; vpc: string; day: string; folder: string | undefined } | undefined;

  constructor(private readonly table: Table) {
    this.faultOf = shapeCheck(table.columns);
    this.ordinary = ordinaryRecord(table.columns);
  }

  async load(job: Job): Promise<void> {
    const files = new GzipFiles(job, { extension: '.log', between: '\n', after: '\n' });
    for await (const documents of readDocuments(job, (line) => this.ordinary.exec(line)?.groups)) {
      for (const { line, text: written, value } of documents) {
        const reason = this.faultOf(value);
        const folder = reason === undefined ? this.folderOf(value) : undefined;
        if (folder !== undefined) files.add(folder, written, 1);
        else
          job.rejects.add({
            file: job.input.name,
            line,
            text: written,
            reason: reason ?? 'query_timestamp is missing, or is no time such as 2025-03-01T09:00:00Z',
          });
      }
      await files.makeRoom();
    }
    await files.finish();
  }

  private folderOf(value: unknown): string | undefined {
    const { table, folders } = this;
    const record = object(value);
    const day = UTC_TIME.exec(text(record.query_timestamp))?.[1] ?? '';
    const account = text(record.account_id);
    const vpc = text(record.vpc_id);
    const { last } = this;
    if (last?.day === day && last.account === account && last.vpc === vpc) return last.folder;
    const place = `${account} ${vpc} ${day}`;
    if (!folders.has(place) && isDay(day)) {
      const places = {
        [ACCOUNT_KEY]: ACCOUNT_ID.pattern.test(account) ? account : usualPlace(table).account,
        [VPC_KEY]: VPC_ID.pattern.test(vpc) ? vpc : (enumValues(table, VPC_KEY)[0] ?? ''),
      };
      folders.set(place, dailyFolder(table, places, day));
    }
    this.last = { day, account, vpc, folder: folders.get(place) };
    return this.last.folder;
  }
}
