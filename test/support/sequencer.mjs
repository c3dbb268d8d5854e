import Sequencer from '@jest/test-sequencer';

const SLOWEST_FIRST = [
  'spark/flights',
  'package',
  'emulator/',
  'spark/',
  'trino/',
  'eks/jobs',
  'e2e/',
  'aws/',
];

/** On a fresh clone Jest has no timings, and a long file that starts last leaves the other worker idle. */
export default class extends Sequencer {
  sort(tests) {
    const place = ({ path }) => [...SLOWEST_FIRST, ''].findIndex((start) => path.includes(`test/${start}`));
    return super.sort(tests).sort((a, b) => place(a) - place(b));
  }
}
