import { ACCOUNT_ID, REGION } from '../../../core/names';
import { settle } from '../../../core/promises';
import type { ScratchFile, ScratchFiles } from '../../../input/scratch-files';
import type { FlowLogField } from '../fields';
import type { Origin } from '../layout';
import { SELDOM_SET } from './lines-pattern';
import type { Run } from './parser';

/** How much text is held in memory between two rounds of writing it to the spools. */
const ROUND_CHARACTERS = 16 * 1024 * 1024;

/** A spool's text is written at this size without waiting for the round, while it is still cheap to collect as garbage. */
const WRITE_CHARACTERS = 64 * 1024;

const PLAIN = Object.fromEntries(SELDOM_SET.map((field) => [field, '-']));

/** Checked lines on disk, waiting to become one delivered file. */
export interface Spool {
  readonly file: ScratchFile;
  readonly fields: readonly FlowLogField[];
  /** The values that all its lines are known to share. */
  readonly constants: Partial<Record<FlowLogField, string | undefined>>;
}

interface OpenSpool extends Spool {
  readonly origin: Origin;
  pending: string;
  /** Whether it has had rows in this round. */
  isActive: boolean;
}

/**
 * Sorts one input's rows into a spool for each file to deliver. A spool that gets no rows for a round is
 * delivered while reading goes on. So logs in order of time stream through, and shuffled ones wait on disk.
 */
export class Sorter {
  private readonly open = new Map<string, OpenSpool>();
  private readonly deliveries: Promise<void>[] = [];
  /** How many of `deliveries` were started before the last round. */
  private overdue = 0;
  private characters = 0;

  /**
   * @param known What the input's path says, which outranks its rows: AWS files a log under its owner.
   * @param fallback For what neither says.
   */
  constructor(
    private readonly files: ScratchFiles,
    private readonly known: Partial<Origin>,
    private readonly fallback: Origin,
    private readonly deliver: (spool: Spool, origin: Origin) => Promise<void>,
  ) {}

  add(run: Run): void {
    const { known, fallback } = this;
    const valid = (value: string | undefined, pattern: RegExp): string | undefined =>
      pattern.test(value ?? '') ? value : undefined;
    const account = known.account ?? valid(run.account, ACCOUNT_ID.pattern) ?? fallback.account;
    const region = known.region ?? valid(run.region, REGION.pattern) ?? fallback.region;
    const time = Number.isNaN(run.time) ? (known.time ?? fallback.time) : run.time;

    const id = `${account} ${region} ${time} ${run.formatId}`;
    let spool = this.open.get(id);
    if (spool === undefined) {
      const origin = { account, region, time, flowLogId: known.flowLogId ?? fallback.flowLogId };
      spool = {
        file: this.files.take(),
        fields: run.fields,
        constants: { ...PLAIN, 'account-id': run.account, region: run.region },
        origin,
        pending: '',
        isActive: true,
      };
      this.open.set(id, spool);
    }
    if (spool.constants['account-id'] !== run.account) spool.constants['account-id'] = undefined;
    if (spool.constants.region !== run.region) spool.constants.region = undefined;
    if (!run.arePlain) for (const field of SELDOM_SET) spool.constants[field] = undefined;
    spool.pending += run.text;
    spool.isActive = true;
    if (spool.pending.length >= WRITE_CHARACTERS) writePending(spool);
    this.characters += run.text.length;
  }

  /** Call between chunks of input. Waits when delivery has fallen a round behind. */
  async keepUp(): Promise<void> {
    if (this.characters < ROUND_CHARACTERS) return;
    this.round();
    const behind = this.deliveries.splice(0, this.overdue);
    this.overdue = this.deliveries.length;
    await settle(behind);
  }

  /** Delivers all that is left. */
  async finish(): Promise<void> {
    this.round();
    this.round();
    await settle(this.deliveries.splice(0));
  }

  /** Waits until nothing more is being written, so that the job's folders can go. */
  async abandon(): Promise<void> {
    await Promise.allSettled(this.deliveries);
    for (const { file } of this.open.values()) this.files.giveBack(file);
    this.open.clear();
  }

  private round(): void {
    for (const [id, spool] of this.open) {
      if (spool.isActive) {
        writePending(spool);
        spool.isActive = false;
      } else {
        spool.file.end();
        this.open.delete(id);
        const delivery = this.deliver(spool, spool.origin).finally(() => this.files.giveBack(spool.file));
        // A failure is thrown by `settle`, which may come a while later.
        delivery.catch(() => undefined);
        this.deliveries.push(delivery);
      }
    }
    this.characters = 0;
  }
}

function writePending(spool: OpenSpool): void {
  spool.file.append(spool.pending);
  spool.pending = '';
}
