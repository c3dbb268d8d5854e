// Every hour's logs seem large here, so that each is a batch of its own and several are worked out at once.
import type * as batches from '../../../lib/backends/local/batches';
import { fileWith } from '../../support/files';
import { synthetic } from '../../support/flow-logs';
import { hours, settledLake, testLake } from '../../support/lake';
import { synthEstate } from '../../support/synth';

jest.mock('../../../lib/backends/local/batches', () => {
  const real = jest.requireActual<typeof batches>('../../../lib/backends/local/batches');
  const unitsOf: typeof real.unitsOf = (...args) =>
    real
      .unitsOf(...args)
      .map((unit) => ({ ...unit, files: unit.files.map((file) => ({ ...file, size: 2 ** 30 })) }));
  return { ...real, unitsOf };
});

test('rollups and kept views that are made in batches have the rows of the view', async () => {
  const logs = fileWith(synthetic({ rows: 600, window: hours('2025-03-02T22', '2025-03-03T02') }));
  const live = synthEstate({ flowLogs: {} });
  const lakes = [testLake(live), settledLake(live), testLake(synthEstate({ flowLogs: { rollups: true } }))];
  const answers = [];
  for (const lake of lakes) {
    await lake.load(logs);
    const { rows, files } = await lake.run('SELECT * FROM "flowlake"."traffic"');
    answers.push({ rows: rows.map((row) => JSON.stringify(row)).sort(), files });
  }
  const [view, kept, stored] = answers;

  expect(view.rows.length).toBeGreaterThan(100);
  expect(kept.rows).toEqual(view.rows);
  expect(stored.rows).toEqual(view.rows);
  expect([kept.files! - view.files!, stored.files]).toEqual([4, 4]);
});
