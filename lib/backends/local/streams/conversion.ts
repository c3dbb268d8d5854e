import { splitS3Url } from '../../../assembly/estate';
import type { StreamDelivery } from '../../../assembly/stream-deliveries';
import { FlowlakeError } from '../../../core/errors';
import { object, text, textMap } from '../../../core/json';
import type { Field } from '../../../core/types';
import { JsonObject, jsonIn } from '../../../rows/json';
import { EXTRA_FIELDS } from '../../../rows/rules';
import type { ObjectWriter } from './objects-writer';
import { OpenXConverter } from './openx';
import { plainRowsTest } from './plain-rows';
import { expandPrefix } from './prefixes';

const KEYS_NOTED = 10;

/** Takes the transform's output through format conversion, and into the buffer of its partition. */
export class RowConversion {
  /** The first few keys that went to `extra_fields`. */
  readonly undeclared = new Set<string>();
  private readonly converter: OpenXConverter;
  private readonly isPlain: (record: string) => boolean;
  private last: { keys: string; prefix: string } | undefined;

  constructor(
    fields: readonly Field[],
    private readonly stream: StreamDelivery,
    private readonly objects: ObjectWriter,
    private readonly arrival: Date,
  ) {
    this.converter = new OpenXConverter(fields, stream.conversion?.lowersKeys ?? true);
    // A row with undeclared keys takes the slow way, where they are noted.
    this.isPlain = plainRowsTest(fields.filter(({ name }) => name !== EXTRA_FIELDS));
  }

  /** Returns the number of rows. On a ConversionError, none is stored. */
  store(record: string, partitionKeys: unknown): number {
    const prefix = this.prefixOf(partitionKeys);
    if (this.isPlain(record)) {
      const lines = record.trimEnd();
      this.objects.add('rows', prefix, `${lines}\n`);
      return countLines(lines);
    }
    const rows = this.converter.convert(record);
    const lines = rows.map((row) => `${JSON.stringify(row)}\n`).join('');
    this.objects.add('rows', prefix, lines);
    for (const row of this.undeclared.size < KEYS_NOTED ? rows : []) {
      const extra = jsonIn(text(object(row)[EXTRA_FIELDS]));
      for (const key of extra instanceof JsonObject ? extra.keys : []) this.undeclared.add(key);
    }
    return rows.length;
  }

  private prefixOf(partitionKeys: unknown): string {
    const keys = JSON.stringify(partitionKeys ?? {});
    if (this.last?.keys === keys) return this.last.prefix;
    const values = { arrival: this.arrival, partitionKeys: textMap(partitionKeys) };
    const prefix = expandPrefix(splitS3Url(this.stream.destination).key, values);
    if (prefix === undefined)
      throw new FlowlakeError('The transform gave a record no usable partition keys.');
    this.last = { keys, prefix };
    return prefix;
  }
}

function countLines(lines: string): number {
  let count = 1;
  for (let at = lines.indexOf('\n'); at >= 0; at = lines.indexOf('\n', at + 1)) count++;
  return count;
}
