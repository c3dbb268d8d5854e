import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { readTemplates } from '../../lib/assembly/templates';
import { node, report } from './measure';

const RUNS = 5;

/** Whole runs of `cdk synth`, each into an empty folder. The three take turns, so that they share the machine's moods. */
export function synthSpeed(work: string) {
  const out = join(work, 'cdk.out');
  const synth = (...flags: string[]) => {
    rmSync(out, { recursive: true, force: true });
    const { seconds } = node([
      require.resolve('aws-cdk/bin/cdk'),
      'synth',
      '-q',
      '--no-notices',
      '--no-lookups',
      '-o',
      out,
      ...flags,
    ]);
    return {
      seconds,
      resources: readTemplates(out).flatMap(({ template }) => Object.keys(template.Resources!)).length,
    };
  };
  const rounds = Array.from({ length: RUNS }, () => [
    synth('--app', 'node --require tsx/cjs test/bench/stock-stack.ts'),
    synth(),
    synth('-c', 'config=examples/whole-estate.json'),
  ]);
  const [stock, ...ours] = [0, 1, 2].map(
    (at) => rounds.map((round) => round[at]).sort((a, b) => a.seconds - b.seconds)[RUNS >> 1],
  );
  const shown = ({ seconds, resources }: typeof stock) =>
    `${seconds.toFixed(1)} s for ${resources} resources`;
  Object.entries({ default: 1.5, whole: 3 }).forEach(([name, most], at) => {
    const ratio = ours[at].seconds / stock.seconds;
    report(
      `cdk synth of the ${name} estate, against one stock stack`,
      `${shown(ours[at])}, against ${shown(stock)}: ${ratio.toFixed(2)}`,
      [`at most ${most}`, ratio <= most],
    );
  });
}
