import type { SqlCatalog } from '../../../lib/athena-sql';
import { translate } from '../../../lib/athena-sql/translate';
import { connect, readAll } from './support';

const ROWS = `(FROM (VALUES ('09', 'a', 1), ('09', 'a', 2), ('09', NULL, 4), ('09', NULL, 8), ('10', 'a', 16)) t(hour, k, n))`;

const catalogOf = (view: string): SqlCatalog => ({
  relation: ([name]) =>
    name === 't' ? ROWS : { view, filter: { condition: "hour = '09'", columns: ['hour'] } },
  prepared: () => '',
});

test.each([
  ['whole partitions, one with a NULL key', 'sum(n) OVER (PARTITION BY hour, k)', '', true, [3, 3, 12, 12]],
  ['a FILTER', 'count(*) FILTER (WHERE n > 1) OVER (PARTITION BY hour, k)', '', true, [1, 1, 2, 2]],
  ['partitions that the filter would cut', 'sum(n) OVER (PARTITION BY k)', '', false, [19, 19, 12, 12]],
  ['a running total', 'sum(n) OVER (PARTITION BY hour ORDER BY n)', '', false, [1, 3, 7, 15]],
  [
    'two kinds of partition',
    'max(n) OVER (PARTITION BY hour) - max(n) OVER (PARTITION BY hour, k)',
    '',
    false,
    [6, 6, 0, 0],
  ],
  ['a WHERE', 'sum(n) OVER (PARTITION BY hour)', 'WHERE n > 1', false, [14, 14, 14]],
])('a view with a filter and %s', async (_, window, where, isJoined, expected) => {
  const catalog = catalogOf(`WITH r AS (SELECT * FROM t) SELECT *, ${window} AS w FROM r ${where}`);
  const { rows, columns } = await readAll(await connect(), 'SELECT * FROM v ORDER BY n', catalog);

  expect(columns.map(({ name }) => name)).toEqual(['hour', 'k', 'n', 'w']);
  expect(rows.map((row) => Number(row[3]))).toEqual(expected);
  expect(translate('SELECT * FROM v', catalog).includes(' OVER ')).toBe(!isJoined);
});
