// A view of which only some rows are wanted is rewritten. Each answer here is worked out by hand from the rows below.
import type { SqlCatalog } from '../../../lib/athena-sql';
import { translate } from '../../../lib/athena-sql/translate';
import { connect, readAll } from './support';

const ROWS = `(FROM (VALUES
  ('09', 'eu', 'a', 1), ('09', 'eu', 'a', 2), ('09', 'eu', 'a', 2), ('09', 'eu', NULL, 4), ('09', 'eu', 'b', NULL),
  ('10', 'us', 'a', 16)
) t(hour, region, k, n))`;

function catalogOf(view: string, outputs: string[], hour: string): SqlCatalog {
  const constants = new Map([
    ['hour', `'${hour}'`],
    ['region', "'eu'"],
  ]);
  const filter = { condition: `hour = '${hour}'`, columns: ['hour'], outputs, constants };
  return {
    relation: ([name]) => (name === 't' ? ROWS : { view, filter, isProven: true }),
    prepared: () => '',
  };
}

async function rowsOf(view: string, outputs: string[], hour = '09') {
  const catalog = catalogOf(view, outputs, hour);
  const sql = `SELECT ${outputs.join(', ')} FROM v ORDER BY ${outputs.join(', ')}`;
  const { rows } = await readAll(await connect(), sql, catalog);
  return { rows: rows.map((row) => row.map(String).join(' ')), translated: translate(sql, catalog) };
}

test('groups by no key that has one value, and still gives that value', async () => {
  const { rows, translated } = await rowsOf(
    'SELECT hour, region, k, sum(n) AS total FROM t GROUP BY hour, region, k',
    ['hour', 'region', 'k', 'total'],
  );

  expect(rows).toEqual(['09 eu a 5', '09 eu b null', '09 eu null 4']);
  expect(translated).toContain('GROUP BY "k")');
});

test('gives no row for an hour without any, though every key has one value', async () => {
  const view = 'SELECT hour, region, count(*) AS records FROM t GROUP BY hour, region';

  expect((await rowsOf(view, ['hour', 'region', 'records'])).rows).toEqual(['09 eu 5']);
  expect((await rowsOf(view, ['hour', 'region', 'records'], '11')).rows).toEqual([]);
});

test('keeps a key that another column is worked out from', async () => {
  const view = 'SELECT hour, upper(region) AS place, k FROM t GROUP BY hour, region, k';

  expect((await rowsOf(view, ['hour', 'place', 'k'])).rows).toEqual(['09 EU a', '09 EU b', '09 EU null']);
});

test('keeps the rows of other hours in groups that span hours', async () => {
  const view = `WITH totals AS (SELECT region, sum(n) AS total FROM t GROUP BY region)
    SELECT '09' AS hour, region, total FROM totals`;

  expect((await rowsOf(view, ['hour', 'region', 'total'])).rows).toEqual(['09 eu 9', '09 us 16']);
});

test('keeps, for a window, the columns that only later steps or the view itself name', async () => {
  const view = `WITH r AS (SELECT *, n * 10 AS later, n * 100 AS unused FROM t),
    w AS (SELECT *, max(n) OVER (PARTITION BY hour, region) AS most FROM r),
    last AS (SELECT *, later + most AS total FROM w)
    SELECT hour, region, k, total FROM last`;
  const { rows, translated } = await rowsOf(view, ['hour', 'region', 'k', 'total']);

  expect(rows).toEqual(['09 eu a 14', '09 eu a 24', '09 eu a 24', '09 eu b null', '09 eu null 44']);
  expect(translated).toContain("'later'");
  expect(translated).not.toContain("'unused'");
});

test('a long list of numbers is NULL for NULL, with NOT too', async () => {
  const view = 'SELECT hour, n, n IN (2, 3, 5, 7, 11, 13) AS yes, n NOT IN (2, 3, 5, 7, 11, 13) AS no FROM t';
  const { rows, translated } = await rowsOf(view, ['n', 'yes', 'no']);

  expect(rows).toEqual(['1 false true', '2 true false', '2 true false', '4 false true', 'null null null']);
  expect(translated).toContain('list_contains');
});

test('counts distinct values without NULL, and as 0 where a FILTER leaves none', async () => {
  const view = `SELECT hour, k, count(DISTINCT n) AS every, count(DISTINCT n) FILTER (WHERE n < 2) AS small
    FROM t GROUP BY hour, k`;

  expect((await rowsOf(view, ['k', 'every', 'small'])).rows).toEqual(['a 2 1', 'b 0 0', 'null 1 0']);
});
