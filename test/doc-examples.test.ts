import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { commandLine } from '../lib/cli/main';
import { loadVolumes } from '../lib/config/cost';
import { synthEstate } from './support/app';
import { ROOT, fileWith } from './support/files';

const PAGES = [
  'README.md',
  'templates/README.md',
  ...readdirSync(join(ROOT, 'docs')).map((page) => `docs/${page}`),
];
const blocks = (language: string) =>
  PAGES.flatMap((page) =>
    [
      ...readFileSync(join(ROOT, page), 'utf8').matchAll(
        new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm'),
      ),
    ].map(([, text]) => [page, text]),
  );

test.each(blocks('json'))('the JSON in %s is a config that synthesizes, or volumes that load', (_, text) => {
  if (/gbPerDay|usdPer/.test(text))
    expect(loadVolumes(fileWith(text), ['vpc_flow_logs', 'ventilator_metrics'])).toEqual(JSON.parse(text));
  else expect(synthEstate(JSON.parse(text.replace('"spark/', '"examples/spark/'))).stacks).not.toEqual([]);
});

describe('the commands', () => {
  const { tables, itemTables, queries, jobs, batchJobs } = synthEstate('examples/whole-estate.json');
  const names = (...lists: (readonly { name: string }[])[]) => lists.flat().map(({ name }) => name);
  const commands = blocks('sh')
    .flatMap(([, text]) => text.split(/\n| \| /))
    .flatMap(
      (line) => /^(?:npm run -s flowlake --|(?:npx )?flowlake) (.*?)(?: >>.*)?$/.exec(line)?.[1] ?? [],
    );

  test.each(commands)('%s is understood, and names what exists', async (line) => {
    const words = spawnSync('sh', ['-c', `printf '%s\\n' ${line}`], { encoding: 'utf8' })
      .stdout.trim()
      .split('\n');
    const program = commandLine({} as never);
    const command = program.commands
      .find((candidate) => candidate.name() === words[0])!
      .action(() => undefined);
    await program.parseAsync(words, { from: 'user' });
    const known = {
      table: names(tables, itemTables),
      job: [...names(jobs, batchJobs), 'ventilator_metrics_to_lake'],
    };
    const kind = command.registeredArguments[0]?.name() as keyof typeof known;
    if (known[kind] && command.args.length > 0) expect(known[kind]).toContain(command.args[0]);
    expect([undefined, ...names(queries)]).toContain(command.opts().saved);
  });
});
