// A regular expression checks an ordinary row of JSON several times faster than a parser reads it.
import type { DataType, Field } from '../core/types';

const UNESCAPED = String.raw`[^"\\\x00-\x1f]*`;

/** A JSON string, with the commonest escapes only. */
export const JSON_STRING = String.raw`"${UNESCAPED}(?:\\["\\nrt]${UNESCAPED})*"`;

/** How keys and values may be written. */
export interface Spelling {
  readonly key: (name: string) => string;
  /** The pattern of a value that is neither a struct nor an array. Undefined if it may only be null. */
  readonly scalar: (type: DataType, name: string) => string | undefined;
}

/** Matches valid JSON only: an object with no white space that has some of these fields, in their order, and no others. */
export function objectPattern(fields: readonly Field[], spelling: Spelling): string {
  const members = fields
    .filter(({ name }) => /^[a-z0-9_]+$/.test(name))
    .map(
      (field) =>
        String.raw`(?:"${spelling.key(field.name)}":${valuePattern(field, spelling)}(?:,(?=")|(?=\})))?`,
    );
  return String.raw`\{${members.join('')}\}`;
}

function valuePattern({ name, type }: Field, spelling: Spelling): string {
  if (type.kind === 'struct') return `(?:null|${objectPattern(type.fields, spelling)})`;
  if (type.kind === 'array')
    return String.raw`(?:null|\[(?:${valuePattern({ name, type: type.of }, spelling)}(?:,(?!\])|(?=\])))*\])`;
  const scalar = spelling.scalar(type, name);
  return scalar === undefined ? 'null' : `(?:${scalar}|null)`;
}
