// Much of a local run's time goes on what each record costs besides its rows. So records are first tried packed into one,
// as a producer may send them. If anything but delivery befalls a row, they go one by one, so that each keeps its line.
import type { SourceRecord } from '../../../input/records';
import { mayBePutBack } from '../../../rows/put-back';

const PACK_CHARACTERS = 64 * 1024;
const MIN_RECORDS = 8;
const MAX_SKIPPED_PACKS = 32;

/** Between two such texts, a line break is no part of one value. */
function isOneObject({ text, gzipped }: SourceRecord): boolean {
  return gzipped === undefined && text.startsWith('{') && text.endsWith('}') && !mayBePutBack(text);
}

export class Packer {
  /** Where packs keep failing, as when every few rows are of another hour, fewer and fewer are tried. */
  private pause = 0;
  private toSkip = 0;

  /** @param deliver Takes a pack and its number of records. It delivers all of them, or does nothing and answers false. */
  constructor(private readonly deliver: (pack: string, records: number) => Promise<boolean>) {}

  /** Delivers what it can, and returns the other records. */
  async deliverMost(records: readonly SourceRecord[]): Promise<SourceRecord[]> {
    const left: SourceRecord[][] = [];
    for (const pack of packsOf(records)) if (!(await this.attempt(pack))) left.push(pack);
    return left.flat();
  }

  private async attempt(pack: readonly SourceRecord[]): Promise<boolean> {
    if (pack.length < MIN_RECORDS || !pack.every(isOneObject) || this.toSkip-- > 0) return false;
    const isDelivered = await this.deliver(pack.map(({ text }) => text).join('\n'), pack.length);
    this.toSkip = isDelivered ? 0 : this.pause;
    this.pause = isDelivered ? 0 : Math.min(2 * this.pause + 1, MAX_SKIPPED_PACKS);
    return isDelivered;
  }
}

function packsOf(records: readonly SourceRecord[]): SourceRecord[][] {
  const packs: SourceRecord[][] = [];
  let characters = Infinity;
  for (const record of records) {
    characters += record.text.length;
    if (characters <= PACK_CHARACTERS) packs.at(-1)?.push(record);
    else {
      packs.push([record]);
      characters = record.text.length;
    }
  }
  return packs;
}
