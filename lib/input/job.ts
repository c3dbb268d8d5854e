import { availableParallelism } from 'node:os';
import type { RowCounts } from '../core/counts';
import { FlowlakeError, codeOf, messageOf } from '../core/errors';
import type { Messages } from '../core/messages';
import { counted } from '../core/words';
import type { InputFile } from './input-file';
import type { Rejects } from './rejects';
import { ScratchFiles } from './scratch-files';
import type { ReadListener } from './text';

/** How many files DuckDB writes at once. More would take memory, and a reader's one thread could not feed them. */
export const WRITERS = Math.min(4, availableParallelism());

/** The values of the options of `load` that tables' kinds add, by their names. */
export type ReaderOptions = Readonly<Record<string, unknown>>;

/** An option of `load` that only some tables take. */
export interface ReaderOption {
  /** Without its dashes. */
  readonly name: string;
  /** What the help calls its value. */
  readonly value: string;
  readonly description: string;
  readonly choices?: readonly string[];
  /** The tables that take it, to complete "--name is for". */
  readonly isFor: string;
}

export function optionValue(option: ReaderOption, options: ReaderOptions): string | undefined {
  const value = options[option.name];
  return typeof value === 'string' ? value : undefined;
}

/** The loading of one input. */
export interface Job {
  readonly input: InputFile;
  readonly sha256: string;
  /** Objects go below `data` in this folder, which is committed when the whole input has been read. */
  readonly staged: string;
  /** For temporary files. */
  readonly scratch: string;
  /** These may be shared with the other inputs of a load. */
  readonly scratchFiles: ScratchFiles;
  /** The keys of the objects written so far. */
  readonly keys: string[];
  readonly rejects: Rejects;
  readonly notices: Set<string>;
  stored: number;
  dropped: number;
  readonly onRead: ReadListener;
}

/** The part of loading that depends on how a table's data is delivered. */
export interface InputLoader {
  readonly inputsAtOnce: number;
  /** Whether it opens zip files itself, so that each is one input and has one receipt. */
  readonly readsZip?: boolean;
  load(job: Job): Promise<void>;
}

export function newJob(
  parts: Omit<Job, 'scratchFiles' | 'keys' | 'notices' | 'stored' | 'dropped'>,
  scratchFiles = new ScratchFiles(parts.scratch),
): Job {
  return { ...parts, scratchFiles, keys: [], notices: new Set(), stored: 0, dropped: 0 };
}

export function countsOf({ stored, dropped, rejects }: Job): RowCounts {
  return { read: stored + dropped + rejects.count, stored, dropped, rejected: rejects.count };
}

/** Says what was amiss with an input. `kept` names the places of its rejected records and of its unreadable lines. */
export function reportJob(job: Job, kept: { records: string; lines: string }, messages: Messages): void {
  const { input, rejects } = job;
  const { read, dropped } = countsOf(job);
  if (read === 0) messages.info(`${input.name} has no rows.`);
  for (const sample of rejects.samples) messages.warn(sample);
  const places = [
    ...(rejects.count > rejects.inFile ? [kept.records] : []),
    ...(rejects.inFile > 0 ? [kept.lines] : []),
  ];
  if (rejects.count > 0)
    messages.warn(
      `Kept ${counted(rejects.count, 'rejected row')} of ${input.name} in ${places.join(' and ')}`,
    );
  if (read > 0 && dropped === read && job.notices.size === 0)
    messages.warn(`Every row of ${input.name} was dropped, as a control message or by a map function.`);
}

/** Why an input could not be read. Anything else than bad input or a system error is thrown on. */
export function explainFailure(error: unknown, input: Pick<InputFile, 'name'>): string {
  if (error instanceof FlowlakeError) return error.message;
  if (codeOf(error) === undefined) throw error;
  return `${input.name}: ${messageOf(error)}.`;
}
