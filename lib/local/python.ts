import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FlowlakeError } from '../schema/errors';
import { remove } from './disk';

/** Glue's version first. */
const CANDIDATES = ['python3.11', 'python3.12', 'python3', 'python3.10', 'python'];

export const NEEDS_PYTHON =
  'Python 3.10 or later, with its venv module (on Debian and Ubuntu: apt install python3-venv)';

export function findPython(): string | undefined {
  const probe = 'import sys, venv, ensurepip; assert sys.version_info >= (3, 10)';
  return CANDIDATES.find((command) => spawnSync(command, ['-c', probe], { stdio: 'ignore' }).status === 0);
}

/**
 * The interpreter of a virtual environment that has what some requirements files pin. It is made when it is
 * missing, unfinished, or from other requirements.
 */
export function ensureEnvironment(
  folder: string,
  requirements: readonly string[],
  say: (message: string) => void,
): string {
  const python =
    process.platform === 'win32' ? join(folder, 'Scripts', 'python.exe') : join(folder, 'bin', 'python');
  const stamp = join(folder, 'requirements.sha256');
  const wanted = requirements
    .reduce((hash, file) => hash.update(readFileSync(file)), createHash('sha256').update(folder))
    .digest('hex');
  if (existsSync(python) && existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return python;

  const base = findPython();
  if (base === undefined) throw new FlowlakeError(`This needs ${NEEDS_PYTHON}.`);
  say(`Installing Python packages into ${folder}. This is done once.`);
  remove(folder);
  const run = (command: string, args: string[]): void => {
    const { status, stderr } = spawnSync(command, args, {
      encoding: 'utf8',
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    if (status !== 0) throw new FlowlakeError(`Cannot set up Python in ${folder}:\n${stderr.trim()}`);
  };
  run(base, ['-m', 'venv', folder]);
  const files = requirements.flatMap((file) => ['-r', file]);
  // uv takes a fraction of pip's time, where it is installed and works.
  if (spawnSync('uv', ['pip', 'install', '--python', python, ...files], { stdio: 'ignore' }).status !== 0)
    run(python, ['-m', 'pip', 'install', '--disable-pip-version-check', '--no-compile', ...files]);
  writeFileSync(stamp, wanted);
  return python;
}
