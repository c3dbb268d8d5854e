import { batchesOf, forEachBatch, isLarge } from '../../lib/backends/local/batches';

const OUT_OF_MEMORY = new Error('Out of Memory Error: failed to allocate data of size 1.0 MiB');
const BATCHES = [0, 8, 16, 24].map((first) => Array.from({ length: 8 }, (_, at) => first + at));

test('a month of tiny files is taken a few days at a time', () => {
  const files = Array.from({ length: 12 }, (_, index) => ({ key: String(index), size: 2000 }));
  const units = Array.from({ length: 720 }, (_, hour) => ({ from: hour, to: hour + 1, files }));
  const batches = batchesOf(units, () => true);

  expect([isLarge(units.slice(0, 24)), isLarge(units)]).toEqual([false, true]);
  expect(batches.flat()).toEqual(units);
  expect(Math.max(...batches.map(({ length }) => length))).toBeLessThanOrEqual(72);
});

test('batches that run out of memory are split, and each hour is done once', async () => {
  const done: number[] = [];
  let failures = 0;
  await forEachBatch(BATCHES, async (batch, { isSmallest }) => {
    await Promise.resolve();
    if (!isSmallest) {
      failures++;
      throw OUT_OF_MEMORY;
    }
    done.push(...batch);
  });

  expect(done.sort((a, b) => a - b)).toEqual(BATCHES.flat());
  expect(failures).toBeLessThanOrEqual(4);
});

test.each([new Error('the disk is full'), OUT_OF_MEMORY])(
  'a lasting failure ends the work: %s',
  async (error) => {
    const work = jest.fn((batch: readonly number[]) =>
      batch.includes(0) ? Promise.reject(error) : new Promise<void>((done) => setTimeout(done, 20)),
    );

    await expect(forEachBatch(BATCHES, work)).rejects.toBe(error);
    expect(work.mock.calls.flatMap(([batch]) => batch)).not.toContain(31);
  },
);
