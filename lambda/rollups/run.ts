import pLimit from 'p-limit';
import { messageOf } from '../../lib/core/errors';
import { DAILY_SCAN_LIMITS, RUN_MINUTES, type Status } from '../../lib/core/rollups';
import { DAY_MS, HOUR_MS } from '../../lib/core/window';
import type { Objects } from './objects';
import type { Progress } from './progress';
import type { Inputs, Sources } from './sources';
import { currentOf, type Attempt, type Store } from './store';
import { dayOf, unitName, unitsOf, type Unit } from './units';
import type { Clock, Outcome } from './unload';

const MINUTE_MS = 60_000;

/** Well inside the account's quota of active queries, which users share. */
const QUERIES_AT_ONCE = 3;

/** A failed unit is tried in the next run, and then after twice as long each time, up to this. */
const LONGEST_WAIT_MS = 6 * HOUR_MS;

export interface RunParts {
  readonly clock: Clock;
  readonly objects: Objects;
  readonly sources: Sources;
  readonly store: Store;
  readonly progress: Progress;
  /** Stands for the SQL and the folders that it reads. A new one is backfilled. */
  readonly definition: string;
  /** The workgroup's, for one query. */
  readonly scanLimit: number;
  readonly retentionDays: number | undefined;
  /** Before this time, some of the inventory or the DNS logs may have expired. Existing logs can outlive them. */
  readonly lookupsWholeFrom: number;
  /** No query is started after this time. */
  readonly lastStart: number;
  unload(unit: Unit, folder: string): Promise<Outcome>;
}

/** Why a unit is not stored as it should be. One that only waits for its turn holds the sweep up. */
interface Gap {
  readonly cause: string;
  readonly isWaiting?: boolean;
}

export const EXPIRED = 'Its logs had begun to expire, or were archived.';

/** One run: today and yesterday, and then as much of the sweep through older days as there is time for. */
export class Run {
  /** How many units it has stored. */
  stored = 0;
  private readonly today: number;
  private readonly limit = pLimit(QUERIES_AT_ONCE);
  private readonly oneAtATime = pLimit(1);

  constructor(private readonly parts: RunParts) {
    this.today = dayOf(parts.clock.now());
  }

  /** Returns what the status table should say. */
  async all(): Promise<Status[]> {
    const { clock, progress, definition, sources, store } = this.parts;
    const started = clock.now();
    // After a pause, days that were never looked at are no longer among the two that every run lists.
    const isNew = progress.definition !== definition || progress.scanned.day < this.today - DAY_MS;
    if (progress.scanned.day !== this.today) progress.scanned = { day: this.today, recent: 0, older: 0 };
    if (isNew) Object.assign(progress, { definition, isBackfilled: false, failures: {} });
    if (isNew || (progress.cursor === undefined && started >= progress.sweepStarted + DAY_MS))
      Object.assign(progress, { sweepStarted: started, cursor: this.today - 2 * DAY_MS });

    for (const day of [this.today, this.today - DAY_MS]) await this.reconcile(day, true);
    await this.retryOlderGaps();

    const storedDays = progress.cursor === undefined ? [] : await store.days();
    const first = Math.min(Math.max(sources.since, this.firstKeptDay()), ...storedDays);
    while (progress.cursor !== undefined && clock.now() < this.parts.lastStart) {
      if (progress.cursor < first) Object.assign(progress, { cursor: undefined, isBackfilled: true });
      else if (await this.reconcile(progress.cursor, storedDays.includes(progress.cursor))) {
        sources.forgetAfter(progress.cursor);
        progress.cursor -= DAY_MS;
      } else break;
    }

    const backfill: Status[] =
      progress.cursor === undefined || progress.isBackfilled
        ? []
        : [
            {
              state: 'backfilling',
              from: first,
              to: progress.cursor + DAY_MS,
              cause: 'Older hours are being worked out, newest first.',
            },
          ];
    return [
      ...progress.gaps,
      ...backfill,
      ...this.dropped(),
      { state: 'checked', from: started, to: started + 3 * RUN_MINUTES * MINUTE_MS },
    ];
  }

  private dropped(): Status[] {
    const { sources, retentionDays = Infinity } = this.parts;
    const from = sources.since;
    const to = this.firstKeptDay();
    return from < to
      ? [{ state: 'dropped', from, to, cause: `Rollups are kept for ${retentionDays} days.` }]
      : [];
  }

  /** A day that was left with a failure or a wait does not have to wait for the next sweep. */
  private async retryOlderGaps(): Promise<void> {
    const { clock, progress, lastStart } = this.parts;
    const isDue = ({ from, cause }: Status): boolean =>
      cause !== EXPIRED && (progress.failures[from]?.retryAt ?? 0) <= clock.now();
    const days = new Set(progress.gaps.filter(isDue).map(({ from }) => dayOf(from)));
    for (const day of [...days].sort((a, b) => b - a))
      if (day < this.today - DAY_MS && day !== progress.cursor && clock.now() < lastStart)
        await this.reconcile(day, true);
  }

  private firstKeptDay(): number {
    return this.today - (this.parts.retentionDays ?? Infinity) * DAY_MS;
  }

  /** Brings a day up to date. Returns false if some of it still waits for its turn. */
  private async reconcile(day: number, mayHaveFolders: boolean): Promise<boolean> {
    const { clock, store, sources, progress } = this.parts;
    const attempts = mayHaveFolders ? await store.attemptsOf(day) : [];
    const noteGaps = (gaps: readonly Status[]): void => {
      progress.gaps = [...progress.gaps.filter(({ from }) => dayOf(from) !== day), ...gaps];
    };
    if (day < this.firstKeptDay()) {
      if (attempts.length > 0) await store.withdraw(day);
      await store.remove(attempts);
      noteGaps([]);
      return true;
    }
    if (attempts.length > 0 && !(await store.publish(day, attempts))) await store.tidy(attempts, clock.now());

    const units = unitsOf(day, sources.isHourly).map(async (unit) => {
      const current = currentOf(attempts, unitName(unit));
      const gap = await this.limit(() => this.update(unit, current));
      return gap ? [{ ...unit, ...gap, state: current ? ('stale' as const) : ('missing' as const) }] : [];
    });
    const gaps = (await Promise.all(units)).flat();
    noteGaps(gaps.map(({ state, from, to, cause }) => ({ state, from, to, cause })));
    return !gaps.some(({ isWaiting }) => isWaiting);
  }

  private async update(unit: Unit, current: Attempt | undefined): Promise<Gap | undefined> {
    const { clock, sources, progress, lookupsWholeFrom } = this.parts;
    const inputs = await sources.inputsOf(unit, clock.now());
    const done = current?.done;
    // A gap outlasts the logs that could have closed it.
    if (inputs.own.length === 0)
      return progress.gaps.some(({ from }) => from === unit.from) ? { cause: EXPIRED } : undefined;
    if (done?.digest === inputs.digest) return undefined;

    const lacksRows = current === undefined || inputs.own.some(({ modified }) => modified > current.started);
    const ifKept = lacksRows ? { cause: EXPIRED } : undefined;
    // What is stored was worked out from more than is left. New rows of today or yesterday count for more than that.
    const mustCatchUp = lacksRows && this.budgetOf(unit) === 'recent';
    const hasFewer = done && (inputs.own.length < done.own || inputs.before.length < done.before);
    // With other accounts or regions, fewer files are no sign of expiry.
    const hasOtherFolders = (done?.folders ?? inputs.folders) !== inputs.folders;
    if (hasFewer && !hasOtherFolders && !mustCatchUp) return ifKept;
    // Missing rows count for more than the names that would be lost.
    if (!lacksRows && unit.from < lookupsWholeFrom) return undefined;

    const failure = progress.failures[unit.from];
    if (failure && clock.now() < failure.retryAt) return { cause: failure.cause };
    const wait = this.reasonToWait(unit);
    if (wait) return { cause: wait, isWaiting: true };
    const files = lacksRows ? inputs.own : [...inputs.before, ...inputs.own];
    const mayHaveLostFiles = hasOtherFolders || mayBeLeftOver(unit, inputs);
    if (await this.expiresWithin(files, mayHaveLostFiles ? DAY_MS + HOUR_MS : HOUR_MS)) return ifKept;
    return this.workOut(unit, inputs);
  }

  private budgetOf(unit: Unit): 'recent' | 'older' {
    return unit.from >= this.today - DAY_MS ? 'recent' : 'older';
  }

  /** Recent hours never wait for the budget. A recent day, each pass of which scans all of it, gets its share by the hour. */
  private reasonToWait(unit: Unit): string | undefined {
    const { clock, progress, scanLimit, sources, lastStart } = this.parts;
    if (clock.now() >= lastStart) return 'It waits for the next run.';
    const budget = this.budgetOf(unit);
    if (budget === 'recent' && sources.isHourly) return undefined;
    const share = budget === 'older' ? 1 : (clock.now() - this.today + HOUR_MS) / (DAY_MS + HOUR_MS);
    return progress.scanned[budget] < share * DAILY_SCAN_LIMITS * scanLimit
      ? undefined
      : "It waits because today's rollups have scanned as much as the lake's scan limit allows.";
  }

  private async expiresWithin(files: Inputs['own'], millis: number): Promise<boolean> {
    const { objects, clock } = this.parts;
    const [oldest] = files.toSorted((a, b) => a.modified - b.modified);
    if (oldest === undefined || files.some(({ isArchived }) => isArchived)) return true;
    return (await objects.expiry(oldest.url)) < clock.now() + millis;
  }

  private async workOut(unit: Unit, inputs: Inputs): Promise<Gap | undefined> {
    const { clock, objects, store, progress } = this.parts;
    const folder = store.newFolder(unit, clock.now());
    let failure: Outcome['failure'];
    try {
      const outcome = await this.parts.unload(unit, folder);
      progress.scanned[this.budgetOf(unit)] += outcome.scanned;
      failure = outcome.failure;
      if (failure === undefined) {
        const manifest = outcome.manifest === undefined ? undefined : await objects.read(outcome.manifest);
        const written =
          manifest
            ?.toString()
            .split(/\s+/)
            .filter((url) => url.startsWith(folder)) ?? [];
        await store.markWhole(folder, inputs, written.length > 0 ? written : undefined);
        const day = dayOf(unit.from);
        await this.oneAtATime(async () => store.publish(day, await store.attemptsOf(day)));
      }
    } catch (error) {
      failure = { cause: messageOf(error), isLasting: false };
    }

    if (failure === undefined) {
      this.stored++;
      progress.failures[unit.from] = undefined;
      return undefined;
    }
    const count = (progress.failures[unit.from]?.count ?? 0) + 1;
    const backOff = (2 ** (count - 1) - 1) * RUN_MINUTES * MINUTE_MS;
    const retryAt = clock.now() + (failure.isLasting ? LONGEST_WAIT_MS : Math.min(backOff, LONGEST_WAIT_MS));
    progress.failures[unit.from] = { count, retryAt, cause: failure.cause.slice(0, 500) };
    console.error(`${new Date(unit.from).toISOString()} was not rolled up: ${failure.cause}`);
    return { cause: failure.cause.slice(0, 500) };
  }
}

/** S3 expires a day's uploads together. A day's last files arrive after midnight, and so outlive the rest by a day. */
function mayBeLeftOver(unit: Unit, { own, before }: Inputs): boolean {
  return before.length === 0 && own.every(({ modified }) => dayOf(modified) > dayOf(unit.from));
}
