import { createInterface } from 'node:readline';
import { Option } from 'commander';
import { FlowlakeError, Interrupted, UsageError } from '../../core/errors';
import type { Messages } from '../../core/messages';
import { DATASETS, EXAMPLES } from '../../datasets';
import type { Proposal, Starter } from '../../datasets/dataset';
import { streamFromSample } from '../sample';

const SAMPLE: Starter = {
  flag: '--sample',
  argument: '<file>',
  description: 'a file of JSON or CSV records to make a stream for',
  async propose(file) {
    if (file === '-') throw new UsageError('--sample has to name a file.');
    const { name, stream, guesses, warnings } = await streamFromSample(file, (advice) => {
      throw new UsageError(advice);
    });
    return { config: { streams: { [name]: stream } }, notes: guesses, warnings };
  },
};

/** What a project can begin with. */
export const PARTS = [...DATASETS.flatMap(({ starter }) => starter ?? []), SAMPLE].map((starter) => ({
  starter,
  option: new Option(`${starter.flag} ${starter.argument}`, starter.description),
}));

/** For a project that asks for nothing in particular. */
const EXAMPLE = {
  [EXAMPLES.section]: EXAMPLES.settings,
  streams: {
    orders: { columns: { id: 'bigint', at: 'timestamp', total: 'decimal(9,2)' }, time: 'at', key: ['id'] },
  },
};

/** The config's sections: those that the options name, or else those that a user at a terminal asks for. */
export async function chosenContents(
  valueOf: (option: Option) => string | undefined,
  messages: Messages,
): Promise<object> {
  const proposals: Proposal[] = [];
  for (const { starter, option } of PARTS) {
    const value = valueOf(option);
    if (value !== undefined) proposals.push(await starter.propose(value));
  }
  if (proposals.length === 0 && process.stdin.isTTY && process.stderr.isTTY)
    proposals.push(...(await askForParts(messages)));
  for (const note of proposals.flatMap(({ notes }) => notes)) messages.info(note);
  for (const warning of proposals.flatMap(({ warnings }) => warnings)) messages.warn(warning);
  return proposals.length === 0
    ? EXAMPLE
    : proposals.reduce((all, { config }) => ({ ...all, ...config }), {});
}

async function askForParts(messages: Messages): Promise<Proposal[]> {
  const reader = createInterface({ input: process.stdin });
  const lines = reader[Symbol.asyncIterator]();
  const ask = async (starter: Starter): Promise<Proposal[]> => {
    for (;;) {
      process.stderr.write(`${starter.flag}: ${starter.description}\n> `);
      const line = await lines.next();
      if (line.done) throw new Interrupted('Nothing was written.');
      const answer = line.value.trim();
      try {
        return answer === '' ? [] : [await starter.propose(answer)];
      } catch (error) {
        if (!(error instanceof FlowlakeError)) throw error;
        messages.error(error.message);
      }
    }
  };
  messages.info(
    'What should the lake have? Press Enter to leave a part out. With none, it has an example of each.',
  );
  const proposals: Proposal[] = [];
  try {
    for (const { starter } of PARTS) proposals.push(...(await ask(starter)));
  } finally {
    reader.close();
  }
  return proposals;
}
