import { createHash, type Hash } from 'node:crypto';
import { join } from 'node:path';
import pLimit from 'p-limit';
import type { Table } from '../../assembly/glue-tables';
import { addCounts, noRows, type LoadOutcome } from '../../core/counts';
import { remove } from '../../core/disk';
import type { Messages } from '../../core/messages';
import { counted, someOf } from '../../core/words';
import { findInputs, sha256Of } from '../../input/files';
import type { InputFile } from '../../input/input-file';
import { countsOf, explainFailure, newJob, reportJob, type InputLoader, type Job } from '../../input/job';
import { Rejects } from '../../input/rejects';
import { ScratchFiles } from '../../input/scratch-files';
import type { LoadOptions } from '../lake-access';
import type { LakeFolder } from '../lake-folder';
import { projectionWarnings } from '../projection-warnings';
import { ofOwnService } from '../readers';
import { errorsFile, readReceipts, removeDemoRows, removeLoad, stageReceipt, type Receipt } from './receipts';
import { stageTableShape } from './stored-tables';

/** One `load` command. Each input is a transaction: its rows, bad lines and receipt enter the lake together. */
export class Load {
  private readonly counts = noRows();
  private readonly keys: string[][] = [];
  private readonly notices = new Set<string>();
  private readonly repeated: string[] = [];
  private readonly hashes = new Set<string>();
  /** The receipts of earlier loads, by hash and by path. */
  private readonly earlier = new Map<string, Receipt[]>();
  private readonly removed = new Set<Receipt>();
  private readonly running = new Map<Job, number>();
  /** Inputs are hashed in the order given, so that of two copies the first is the one that is loaded. */
  private readonly inOrder = pLimit(1);
  private bytes = { total: 0, done: 0 };
  private failed = 0;

  constructor(
    private readonly folder: LakeFolder,
    private readonly table: Table,
    private readonly loader: InputLoader,
    private readonly messages: Messages,
    private readonly options: LoadOptions,
  ) {}

  async run(args: readonly string[]): Promise<LoadOutcome> {
    const { folder, messages } = this;
    const scratch = folder.stage();
    try {
      const inputs = await findInputs(args, scratch, folder.root, this.loader.readsZip);
      await folder.exclusively(messages, () =>
        this.loadAll(ofOwnService(this.table, inputs, messages), new ScratchFiles(scratch)),
      );
    } finally {
      remove(scratch);
    }
    if (this.repeated.length > 0)
      messages.info(
        `Already loaded, so nothing was added from: ${someOf(this.repeated)}. To load afresh, add --replace.`,
      );
    for (const notice of this.notices) messages.warn(notice);
    for (const { text } of projectionWarnings(this.table, this.keys.flat(), new Date()))
      messages.warn(`${text} Local queries read them anyway.`);
    return { counts: this.counts, failed: this.failed };
  }

  private async loadAll(inputs: readonly InputFile[], scratchFiles: ScratchFiles): Promise<void> {
    const receipts = readReceipts(this.folder);
    for (const receipt of receipts.filter(({ table, demo }) => table === this.table.name && !demo)) {
      const { sha256, contents = sha256, path, rows } = receipt;
      // A file of which nothing was stored can simply be tried again.
      if (rows > 0 && !this.options.replace) this.hashes.add(sha256).add(contents);
      for (const id of new Set([sha256, contents, path].filter(Boolean)))
        this.earlier.set(id, [...(this.earlier.get(id) ?? []), receipt]);
    }
    this.bytes = { total: inputs.reduce((sum, { size }) => sum + size, 0), done: 0 };
    const limit = pLimit(this.loader.inputsAtOnce);
    const attempt = async (input: InputFile): Promise<void> => {
      try {
        await this.loadOne(input, scratchFiles);
      } catch (error) {
        this.failed++;
        this.messages.error(`${explainFailure(error, input)} Nothing of this file was loaded.`);
      }
      this.bytes.done += input.size;
      this.showProgress();
    };
    await Promise.all(inputs.map((input) => limit(attempt, input)));
    if (!this.options.demo && this.counts.stored > 0 && receipts.some(({ demo }) => demo)) {
      removeDemoRows(this.folder);
      this.messages.info("Removed the demo's synthetic rows, so that they do not mix with yours.");
    }
  }

  private async loadOne(input: InputFile, scratchFiles: ScratchFiles): Promise<void> {
    const sha256 = await this.inOrder(sha256Of, input);
    if (this.hashes.has(sha256)) {
      this.repeated.push(input.name);
      return;
    }
    this.hashes.add(sha256);

    const staged = this.folder.stage();
    const scratch = this.folder.stage();
    const errors = errorsFile({ table: this.table.name, sha256 });
    let inflated: Hash | undefined;
    const onRead: Job['onRead'] = (share, bytes) => {
      if (bytes) (inflated ??= createHash('sha256')).update(bytes);
      this.running.set(job, share * input.size);
      this.showProgress();
    };
    const rejects = new Rejects(join(staged, errors));
    const job = newJob({ input, sha256, staged, scratch, rejects, onRead }, scratchFiles);
    try {
      await this.loader.load(job);
      job.rejects.flush();
      // The same text may have come before without gzip, or with another.
      const contents = inflated?.digest('hex');
      if (contents !== undefined && this.hashes.has(contents)) {
        this.repeated.push(input.name);
        return;
      }
      if (contents !== undefined) this.hashes.add(contents);
      this.commit(job, contents);
    } catch (error) {
      this.hashes.delete(sha256);
      throw error;
    } finally {
      this.running.delete(job);
      remove(staged);
      remove(scratch);
    }
    this.account(job, join(this.folder.shownAs, errors));
  }

  private commit({ input, sha256, staged, stored, keys, notices }: Job, contents: string | undefined): void {
    const { table, folder, options } = this;
    const ids = [sha256, contents ?? '', input.source];
    for (const receipt of new Set(ids.flatMap((id) => this.earlier.get(id) ?? []))) {
      if (options.replace || receipt.rows === 0) {
        if (!this.removed.has(receipt)) removeLoad(folder, receipt);
        this.removed.add(receipt);
      } else if (stored > 0) {
        notices.add(
          `${input.name} has changed since it was loaded, so rows in both versions are stored twice. To keep this one alone, load it with --replace.`,
        );
      }
    }
    if (keys.length > 0) stageTableShape(staged, table);
    stageReceipt(staged, {
      table: table.name,
      sha256,
      contents,
      path: input.source,
      demo: options.demo ?? false,
      rows: stored,
      keys,
    });
    folder.commit(staged);
  }

  private account(job: Job, errors: string): void {
    addCounts(this.counts, countsOf(job));
    this.keys.push(job.keys);
    for (const notice of job.notices) this.notices.add(notice);
    reportJob(job, { records: `${this.table.name}_errors`, lines: errors }, this.messages);
  }

  private showProgress(): void {
    let bytes = this.bytes.done;
    let rows = this.counts.read;
    for (const [job, read] of this.running) {
      bytes += read;
      rows += job.stored;
    }
    this.messages.progress(
      `Loading: ${Math.floor((100 * bytes) / (this.bytes.total || 1))}%, ${counted(rows, 'row')}`,
    );
  }
}
