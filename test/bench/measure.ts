import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

export const ROOT = join(__dirname, '..', '..');
export const CACHE = join(ROOT, '.cache', 'bench');

/** Runs a Node process to its end. */
export function node(args: string[]) {
  const started = performance.now();
  const run = spawnSync(process.execPath, ['--require', join(__dirname, 'report-memory.cjs'), ...args], {
    cwd: ROOT,
    encoding: 'utf8',
    env: { ...process.env, AWS_EC2_METADATA_DISABLED: 'true', CDK_DISABLE_CLI_TELEMETRY: 'true' },
  });
  const seconds = (performance.now() - started) / 1000;
  if (run.status !== 0) throw new Error(`${args.join(' ')} failed:\n${run.stderr}`);
  const peaks = [...run.stderr.matchAll(/maxRSS=(\d+)/g)].map((match) => Number(match[1]));
  return { seconds, megabytes: Math.max(...peaks) * 1.024e-3, stdout: run.stdout, stderr: run.stderr };
}

export type Run = ReturnType<typeof node>;

/** The command as it is installed. `npm run bench` builds it first. */
export const flowlake = (...args: string[]) => node(['dist/bin/flowlake.js', ...args]);

export async function median(runs: number, seconds: () => number | Promise<number>) {
  const times: number[] = [];
  for (let run = 0; run < runs; run++) times.push(await seconds());
  return times.sort((a, b) => a - b)[runs >> 1];
}

/** Prints one result. A missed target fails the run. */
export function report(what: string, measured: string, target?: [text: string, met: boolean]) {
  console.log(
    `${what}\n    ${measured}${target ? `\n    ${target[1] ? 'met' : 'MISSED'}: ${target[0]}` : ''}`,
  );
  if (target?.[1] === false) process.exitCode = 1;
}

/** Prints the median and the range of how long each run took against the baseline that ran beside it. */
export function reportRatio(what: string, pairs: [run: Run, baseline: Run][], atMost: number | undefined) {
  const ratioOf = ([run, baseline]: [Run, Run]) => run.seconds / baseline.seconds;
  const sorted = pairs.toSorted((a, b) => ratioOf(a) - ratioOf(b));
  const middle = sorted[sorted.length >> 1];
  const [least, ratio, most] = [sorted[0], middle, sorted.at(-1)!].map(ratioOf);
  const range = pairs.length > 1 ? ` (${least.toFixed(2)} to ${most.toFixed(2)})` : '';
  const megabytes = Math.max(...pairs.map(([run]) => run.megabytes));
  report(
    what,
    `${middle[0].seconds.toFixed(1)} s against ${middle[1].seconds.toFixed(1)} s: ${ratio.toFixed(2)}${range}; peak memory ${megabytes.toFixed(0)} MB`,
    atMost === undefined ? undefined : [`at most ${atMost}, under 1 GB`, ratio <= atMost && megabytes < 1000],
  );
}
