// Every hour's logs can seem large here, so that each is a batch of its own and several are worked out at once.
import { join } from 'node:path';
import type * as batches from '../../../lib/backends/local/batches';
import { largeViews } from '../../../lib/backends/local/kept-views';
import { filesBelow } from '../../../lib/core/disk';
import { WINDOW_SQL, type TimeWindow } from '../../../lib/core/window';
import { fileWith, scratch } from '../../support/files';
import { synthetic } from '../../support/flow-logs';
import { hours, testLake, type TestLake } from '../../support/lake';
import { synthEstate } from '../../support/synth';

const mockLogs = { seemLarge: true };

jest.mock('../../../lib/backends/local/batches', () => {
  const real = jest.requireActual<typeof batches>('../../../lib/backends/local/batches');
  const unitsOf: typeof real.unitsOf = (...args) =>
    real.unitsOf(...args).map((unit) => ({
      ...unit,
      files: unit.files.map((file) => (mockLogs.seemLarge ? { ...file, size: 2 ** 30 } : file)),
    }));
  return { ...real, unitsOf };
});

const LOGS = fileWith(synthetic({ rows: 600, window: hours('2025-03-02T22', '2025-03-03T02') }));
const MIDDLE = hours('2025-03-02T23', '2025-03-03T01');

/** A query's rows, and how many batches were worked out for it. */
async function ask({ lake }: TestLake, seemLarge: boolean, sql: string, window?: TimeWindow) {
  mockLogs.seemLarge = seemLarge;
  const progress = jest.spyOn(lake.messages, 'progress').mockClear();
  const rows: string[] = [];
  await lake.query(sql, window, async (result) => {
    for await (const batch of result.rows) rows.push(...batch.map((row) => row.map(String).join()));
  });
  mockLogs.seemLarge = true;
  return { rows: rows.sort(), batches: progress.mock.calls.length };
}

async function loaded(flowLogs: object, keptViews?: string) {
  const lake = testLake(synthEstate({ flowLogs }), undefined, keptViews);
  await lake.load(LOGS);
  return lake;
}

test('rollups and kept views that are made in batches have the rows of the view', async () => {
  const sql = 'SELECT * FROM "flowlake"."traffic"';
  const day = hours('2025-03-02T12', '2025-03-03T12');
  const view = await ask(await loaded({}), false, sql);

  expect(view.rows.length).toBeGreaterThan(100);
  expect(await ask(await loaded({}, scratch()), true, sql, day)).toEqual({ rows: view.rows, batches: 4 });
  expect((await ask(await loaded({ rollups: true }), true, sql)).rows).toEqual(view.rows);
});

describe.each([
  ['hourly', true],
  ['daily', false],
])('one query on large logs in %s folders', (_, perHourPartition) => {
  const byHour = 'SELECT dt, hour, sum(bytes), sum(flows) FROM traffic';
  let lake: TestLake;
  beforeAll(async () => {
    lake = await loaded({ perHourPartition });
  });
  const saved = (name: string) => lake.lake.estate.queries.find((query) => query.name === name)!.sql;

  test.each<[string, () => string, TimeWindow | undefined, number | [hourly: number, daily: number]]>([
    ['a saved query', () => saved('top_talkers'), MIDDLE, 2],
    ['one that reads the week before', () => saved('new_connections'), MIDDLE, 3],
    ['a prepared statement', () => 'EXECUTE port_traffic USING 443', MIDDLE, 2],
    ['SQL with a period given', () => `${byHour} GROUP BY 1, 2`, MIDDLE, 2],
    ['SQL with none', () => `${byHour} GROUP BY 1, 2`, undefined, 4],
    [
      'SQL that has the marks and reads past them',
      () => `${byHour} WHERE first_seen >= ${WINDOW_SQL.from} GROUP BY 1, 2`,
      MIDDLE,
      4,
    ],
    ['SQL that picks a day', () => `${byHour} WHERE dt = '2025-03-03' GROUP BY 1, 2`, undefined, [2, 1]],
    [
      'SQL that picks an hour',
      () => `${byHour} WHERE day = '02' AND hour = '23' GROUP BY 1, 2`,
      undefined,
      1,
    ],
    [
      'SQL that joins another table',
      () => `${byHour} WHERE dt = '2025-03-02' GROUP BY 1, 2
        UNION ALL ${byHour} JOIN (SELECT DISTINCT src_ip FROM flows) USING (src_ip) GROUP BY 1, 2`,
      undefined,
      4,
    ],
    [
      'SQL that joins two periods',
      () => `${byHour} WHERE day = '02' AND hour = '22'
        AND src_ip IN (SELECT src_ip FROM traffic WHERE day = '03' AND hour = '01') GROUP BY 1, 2`,
      undefined,
      2,
    ],
    [
      'SQL that filters the one hour of its period',
      () => `${byHour} WHERE bytes > 0 AND src_ip IS NOT NULL GROUP BY 1, 2`,
      hours('2025-03-02T23', '2025-03-03T00'),
      1,
    ],
    ['SQL whose hours have no logs', () => "SELECT count(*) FROM traffic WHERE day = '09'", undefined, 0],
    ['SQL that only names a column so', () => 'SELECT sum(bytes) AS traffic FROM flows', MIDDLE, 0],
  ])('has the answer of the view: %s', async (_, sql, window, batches) => {
    const [hourly, daily] = Array.isArray(batches) ? batches : [batches, Math.min(batches, 2)];
    const { rows } = await ask(lake, false, sql(), window);

    expect(rows.length).toBeGreaterThan(0);
    expect(await ask(lake, true, sql(), window)).toEqual({
      rows,
      batches: perHourPartition ? hourly : daily,
    });
    expect(filesBelow(join(lake.root, 'staging'))).toEqual([]);
  });

  test('counts every file as read, however small', async () => {
    const stored = filesBelow(join(lake.root, 'data')).filter((file) => file.endsWith('.log.parquet'));
    const { files } = await lake.lake.query('SELECT count(*) FROM traffic', undefined, async () => undefined);

    expect(stored.length).toBeGreaterThan(40);
    expect(files).toBe(stored.length);
  });

  test('is planned in batches for every saved query', async () => {
    const { estate } = lake.lake;
    const onTraffic = estate.queries.filter(({ sql }) => sql.includes('"traffic"'));
    expect(onTraffic.length).toBeGreaterThan(20);
    for (const { name, sql } of onTraffic) {
      const [keeping] = await largeViews(lake.lake, sql, MIDDLE);
      expect([name, keeping?.hours.at(-1)?.to]).toEqual([name, MIDDLE.to.getTime()]);
    }
  });

  test('names a misspelt column before it works anything out', async () => {
    await expect(ask(lake, true, 'SELECT bytse FROM traffic')).rejects.toThrow(/bytse/);
    expect(lake.lake.messages.progress).not.toHaveBeenCalled();
  });
});

test.each(['q"x', 'b\\x'])('a query in the folder %s clears what an interrupted one left', async (name) => {
  const lake = testLake(synthEstate({ flowLogs: {} }), join(scratch(), name));
  await lake.load(LOGS);
  fileWith('', 'left.parquet', join(lake.root, 'staging', `${2 ** 30}-a`));

  expect(await ask(lake, true, 'SELECT count(DISTINCT hour) FROM traffic')).toEqual({
    rows: ['4'],
    batches: 4,
  });
  expect(filesBelow(join(lake.root, 'staging'))).toEqual([]);
});
