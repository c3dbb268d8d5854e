import { FlowlakeError } from '../core/errors';
import { badBytes } from './decoders';
import type { Job } from './job';
import { JsonSplitter } from './json-splitter';
import type { SourceRecord } from './records';
import { readText } from './text';

const MAX_DOCUMENT_LENGTH = 16 * 2 ** 20;

/** A top-level value, on one line, and as `JSON.parse` reads it. Store the text, since that value has rounded numbers. */
export interface JsonDocument extends SourceRecord {
  readonly value: unknown;
}

/**
 * The values of a file of JSON, for a table that stores them as they are. What is no JSON is rejected.
 *
 * @param glance Gives as much of a line's value as is needed, if it can tell that faster than a parser.
 */
export async function* readDocuments(
  job: Job,
  glance?: (line: string) => unknown,
): AsyncGenerator<JsonDocument[]> {
  const { input, onRead, rejects } = job;
  const checked = (records: readonly SourceRecord[]): JsonDocument[] =>
    records.flatMap(({ line, text }) => {
      // No JSON string has a line break in it.
      const document = parsed({ line, text: text.replace(/\n\s*/g, '') });
      if (document === undefined)
        rejects.add({
          file: input.name,
          line,
          text,
          reason:
            badBytes(text) ??
            (text.startsWith('{')
              ? 'the JSON is damaged or cut short, so none of it is stored'
              : 'the line is not JSON, the only form that this table takes'),
        });
      return document ?? [];
    });

  let line = 0;
  let rest = '';
  /** For a file whose values span lines. Undefined until its first lines have come. */
  let splitter: JsonSplitter | false | undefined;
  function documentsIn(lines: string): JsonDocument[] {
    if (splitter === undefined && lines.trim() !== '')
      splitter =
        /^\s*\{[^\n]*\}[ \t]*\n/.test(lines) || JsonSplitter.hasLines(lines)
          ? false
          : new JsonSplitter(input.name, false);
    if (splitter) return checked(splitter.push('\n'.repeat(line) + lines));
    const documents: JsonDocument[] = [];
    for (const written of lines.split('\n').slice(0, -1)) {
      const record = { line: ++line, text: written.trim() };
      const whole = record.text.startsWith('{') ? parsed(record, glance) : undefined;
      if (whole) documents.push(whole);
      else {
        const values = new JsonSplitter(input.name, true).push(`${record.text}\n`);
        for (const document of checked(values.map(({ text }) => ({ line, text })))) documents.push(document);
      }
    }
    return documents;
  }

  for await (const chunk of readText(input, onRead, 'mark')) {
    const end = chunk.lastIndexOf('\n') + 1;
    if (end > 0) yield documentsIn(rest + chunk.slice(0, end));
    if (splitter) line = 0;
    rest = end > 0 ? chunk.slice(end) : rest + chunk;
    if (rest.length > MAX_DOCUMENT_LENGTH)
      throw new FlowlakeError(`${input.name}:${line + 1}: a line is longer than 16 MiB, the limit.`);
  }
  yield documentsIn(`${rest}\n`);
  if (splitter) yield checked(splitter.end());
}

function parsed({ line, text }: SourceRecord, glance?: (line: string) => unknown): JsonDocument | undefined {
  try {
    return badBytes(text) === undefined
      ? { line, text, value: glance?.(text) ?? JSON.parse(text) }
      : undefined;
  } catch {
    return undefined;
  }
}
