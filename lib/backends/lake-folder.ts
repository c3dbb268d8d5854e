import { existsSync, mkdirSync, mkdtempSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { entries, filesBelow, move, readJsonFile, remove, writeJsonFile } from '../core/disk';
import { FlowlakeError, UsageError, codeOf, messageOf } from '../core/errors';
import type { Messages } from '../core/messages';

/** The layout that docs/local.md describes. */
const FORMAT = 1;

const PARTS = [
  'assembly',
  'data',
  'errors',
  'loads',
  'tables',
  'aws',
  'streams',
  'jobs',
  'dynamodb',
  'staging',
  'committed',
  'lock',
] as const;

/** The locks that this process holds. The pid in a lock is not enough: a restarted container reuses that of the killed process. */
const heldLocks = new Set<string>();

/** The local lake on disk. Everything enters it through `stage` and `commit`, whole or not at all. */
export class LakeFolder {
  readonly root: string;

  /** Opens or creates the lake, and finishes any commit that was interrupted. */
  constructor(readonly shownAs: string) {
    this.root = resolve(shownAs);
    const marker = join(this.root, 'lake.json');
    if (!existsSync(marker)) this.create(marker);
    const { format } = readJsonFile(marker);
    if (format !== FORMAT) {
      throw new FlowlakeError(
        `${shownAs} is a lake of format ${String(format)}, and this flowlake reads format ${FORMAT}. Upgrade flowlake.`,
      );
    }
    this.finishCommits();
  }

  path(part: (typeof PARTS)[number], ...below: string[]): string {
    return join(this.root, part, ...below);
  }

  /** A new scratch folder on the lake's file system. Below it, files stand where they will in the lake. */
  stage(): string {
    mkdirSync(this.path('staging'), { recursive: true });
    return mkdtempSync(this.path('staging', `${process.pid}-`));
  }

  /** Deletes the scratch folders of processes that have ended. */
  clearAbandoned(): void {
    for (const name of entries(this.path('staging')).filter((name) => !isRunning(parseInt(name))))
      remove(this.path('staging', name));
  }

  /** Commits a staged folder with one rename. If the process then dies, the next one to open the lake finishes moving its files. */
  commit(staged: string): void {
    const committed = this.path('committed', basename(staged));
    move(staged, committed);
    this.publish(committed);
  }

  /** Runs `work` as the lake's only writer, or the only holder of another lock, after clearing up what killed processes left. */
  async exclusively<T>(messages: Messages, work: () => T | Promise<T>, lock = this.path('lock')): Promise<T> {
    for (let attempt = 0; !this.tryLock(lock); attempt++) {
      if (attempt === 5)
        messages.info(`Waiting for another load to finish. If there is none, delete ${lock}.`);
      await setTimeout(200);
    }
    try {
      this.finishCommits();
      this.clearAbandoned();
      return await work();
    } finally {
      heldLocks.delete(lock);
      remove(lock);
    }
  }

  /** The lock is a folder that holds its owner's pid: renaming onto it succeeds only while it is empty. */
  private tryLock(lock: string): boolean {
    const isStale = (pid: number): boolean => (pid === process.pid ? !heldLocks.has(lock) : !isRunning(pid));
    for (const owner of entries(lock).filter((pid) => isStale(Number(pid)))) remove(join(lock, owner));
    const mine = this.stage();
    writeFileSync(join(mine, String(process.pid)), '');
    try {
      move(mine, lock);
      heldLocks.add(lock);
      return true;
    } catch (error) {
      remove(mine);
      if (!existsSync(lock) && codeOf(error) !== 'ENOTEMPTY') throw error;
      return false;
    }
  }

  private create(marker: string): void {
    const clash = PARTS.find((part) => existsSync(this.path(part)));
    if (clash && !existsSync(marker)) {
      throw new UsageError(
        `${this.shownAs} has a "${clash}" of its own and is no lake. Give --lake a new or empty folder.`,
      );
    }
    try {
      writeJsonFile(`${marker}.${process.pid}`, { format: FORMAT });
      renameSync(`${marker}.${process.pid}`, marker);
    } catch (error) {
      throw new UsageError(`Cannot make a lake in ${this.shownAs}: ${messageOf(error)}`);
    }
  }

  private finishCommits(): void {
    for (const name of entries(this.path('committed'))) this.publish(this.path('committed', name));
  }

  private publish(committed: string): void {
    for (const file of filesBelow(committed)) {
      try {
        move(join(committed, file), join(this.root, file));
      } catch (error) {
        // Another process is finishing the same commit.
        if (codeOf(error) !== 'ENOENT') throw error;
      }
    }
    remove(committed);
  }
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
