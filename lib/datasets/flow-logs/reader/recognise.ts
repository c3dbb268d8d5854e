import { createReadStream } from 'node:fs';
import { describeFile } from '../../../checks/doctor/file-columns';
import { FlowlakeError } from '../../../core/errors';
import { readable, type InputFile } from '../../../input/input-file';
import { containerOf, readLines } from '../../../input/text';
import { DEFAULT_FIELDS, type FlowLogField, type FlowLogKind } from '../fields';
import { fieldName } from '../log-format';
import { FlowLogParser } from './parser';

const ADDRESS_FIELDS: readonly FlowLogField[] = ['srcaddr', 'pkt-srcaddr'];

/** A firewall's or a proxy's log has addresses and ports too, but none of these. */
const AWS_FIELDS: readonly FlowLogField[] = ['interface-id', 'log-status', 'vpc-id', 'tgw-id'];

/** Enough for a page of events from the AWS CLI, which is one JSON document and has to be read whole. */
const HEAD_CHARACTERS = 4 * 2 ** 20;

/** Whether a file begins with flow logs, in any form that `load` reads. */
export async function isFlowLog(input: InputFile): Promise<boolean> {
  return (await hasRecordsOf('vpc', input)) || hasRecordsOf('tgw', input);
}

async function hasRecordsOf(kind: FlowLogKind, input: InputFile): Promise<boolean> {
  const fields = new Set<string>();
  const note = (found: readonly string[]): void => found.forEach((field) => fields.add(field));
  try {
    if (containerOf(readable(input).path) === 'parquet') note(await parquetFields(input));
    else await parseHead(kind, input, note);
  } catch (error) {
    // The readers refuse what is no flow log, and also a flow log that is damaged after some good rows.
    if (!(error instanceof FlowlakeError)) throw error;
  }
  return ADDRESS_FIELDS.some((field) => fields.has(field)) && AWS_FIELDS.some((field) => fields.has(field));
}

async function parquetFields({ name, path, size }: InputFile): Promise<string[]> {
  const contents = await describeFile(
    {
      read: (_, range) =>
        Promise.resolve(createReadStream(path, range && { start: range.start, end: range.end - 1 })),
    },
    { url: name, size, modified: new Date(), version: '' },
  );
  return contents.format === 'parquet' ? contents.fields.map((field) => fieldName(field.name)) : [];
}

/** Parses the beginning of a file, and tells the fields of the rows in it. */
async function parseHead(
  kind: FlowLogKind,
  input: InputFile,
  onFields: (fields: readonly FlowLogField[]) => void,
): Promise<void> {
  const ignore = (): void => undefined;
  const parser = new FlowLogParser(
    { file: input.name, kind, columns: undefined, certain: false, lakeFields: DEFAULT_FIELDS[kind] },
    { rows: ({ fields }) => onFields(fields), reject: ignore, drop: ignore, notice: ignore },
  );
  let characters = 0;
  for await (const lines of readLines(input, ignore)) {
    parser.push(lines);
    characters += lines.length;
    if (characters > HEAD_CHARACTERS) break;
  }
  parser.end();
}
