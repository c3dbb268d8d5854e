import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { ROOT } from './files';

const CLI = [join(ROOT, 'dist', 'bin', 'flowlake.js')];

/** As `npm start` runs it. */
export const FROM_SOURCE = ['--require', require.resolve('tsx/cjs'), join(ROOT, 'bin', 'flowlake.ts')];

export function flowlake(args: string[], options: { input?: string; cwd?: string } = {}, cli = CLI) {
  const run = spawnSync(process.execPath, [...cli, ...args], {
    cwd: ROOT,
    env: process.env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    ...options,
  });
  return { code: run.status, stdout: run.stdout, stderr: run.stderr };
}

export function startFlowlake(args: string[], env: object = {}) {
  return spawn(process.execPath, [...CLI, ...args], { cwd: ROOT, env: { ...process.env, ...env } });
}

export async function finished(child: ReturnType<typeof startFlowlake>) {
  const [stdout, stderr, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { code, stdout, stderr };
}

/** For commands that talk to a server in this process. */
export const flowlakeAsync = (args: string[], env: object = {}) => finished(startFlowlake(args, env));
