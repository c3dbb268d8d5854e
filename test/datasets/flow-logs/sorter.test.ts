import { setTimeout } from 'node:timers/promises';
import { Sorter } from '../../../lib/datasets/flow-logs/reader/sorter';
import { ScratchFiles } from '../../../lib/input/scratch-files';
import { scratch } from '../../support/files';

const ORIGIN = { account: '111122223333', region: 'us-east-1', time: 0, flowLogId: 'fl-1' };
const ROUND = 'x'.repeat(17 * 2 ** 20);

test('after a failure, it waits for every delivery that was started', async () => {
  const deliveries: string[] = [];
  const sorter = new Sorter(new ScratchFiles(scratch()), {}, ORIGIN, () => {
    if (deliveries.length > 0) throw new Error('no space left');
    deliveries.push('started');
    return setTimeout(50).then(() => void deliveries.push('ended'));
  });
  const sort = async () => {
    for (const time of [0, 300, 600]) {
      const run = { fields: [], formatId: '', text: ROUND, rows: 1, arePlain: true, lastLine: 1 };
      sorter.add({ ...run, ...ORIGIN, time });
      await sorter.keepUp();
    }
  };

  await expect(sort()).rejects.toThrow('no space left');
  await sorter.abandon();
  expect(deliveries).toEqual(['started', 'ended']);
});
