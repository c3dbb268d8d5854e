// DuckDB works out `max(x) OVER (PARTITION BY k)` by sorting whole rows, and then visits each partition for each aggregate.
// For wide rows in small partitions, grouping by k and joining the groups back is several times faster. It reads the rows
// twice, so they are materialized, and no filter from outside gets past that. So it is done only where the filter is known.
import { identifier, literal } from '../core/quoting';
import { constantKeys, keepsGroupsWhole, type RowFilter } from './row-filter';

/** An aggregate over the whole of each partition. */
export interface PartitionAggregate {
  /** As it stands in the select list. */
  readonly window: string;
  /** Without its OVER clause. */
  readonly aggregate: string;
  readonly keys: readonly string[];
}

interface JoinedSelect {
  readonly with: string;
  readonly from: string;
  readonly star: string;
  readonly rewrite: (item: string) => string;
}

const ROWS = identifier('rows#');

/** The parts of a SELECT that has joins in place of these windows. Undefined if the filter would change their partitions. */
export function withPartitionJoins(
  source: string,
  aggregates: readonly PartitionAggregate[],
  filter: RowFilter,
  namesInUse: ReadonlySet<string> | undefined,
): JoinedSelect | undefined {
  const allKeys = aggregates[0]?.keys ?? [];
  const haveSameKeys = aggregates.every((other) => other.keys.join() === allKeys.join());
  if (!haveSameKeys || !keepsGroupsWhole(filter, allKeys)) return undefined;

  const constants = constantKeys(filter, allKeys);
  const keys = allKeys.filter((key) => !constants.has(key));
  const keyName = (index: number): string => identifier(`key#${index}`);
  const valueName = (index: number): string => identifier(`value#${index}`);
  const columns = [
    ...keys.map((key, index) => `${key} AS ${keyName(index)}`),
    ...aggregates.map(({ aggregate }, index) => `${aggregate} AS ${valueName(index)}`),
  ];
  const groups = `SELECT ${columns.join(', ')} FROM ${ROWS} GROUP BY ${keys.map((_, index) => index + 1).join(', ')}`;
  const matches = keys.map((key, index) => `${key} IS NOT DISTINCT FROM ${keyName(index)}`);
  // DuckDB would store every column that `*` passes on, whether or not a later step reads it.
  const stored = namesInUse
    ? `COLUMNS(lambda _c: list_contains([${[...namesInUse].map((name) => literal(name)).join(', ')}], lower(_c)))`
    : '*';
  // Stating a constant again spares storing it with each row.
  const restated = [...constants].map(([key, value]) => `${value} AS ${key}`);
  return {
    with: `WITH ${ROWS} AS MATERIALIZED (SELECT ${stored} FROM ${source} WHERE ${filter.condition}) `,
    from: ` FROM ${ROWS} LEFT JOIN (${groups}) ON ${matches.join(' AND ')}`,
    star: constants.size === 0 ? `${ROWS}.*` : `${ROWS}.* REPLACE (${restated.join(', ')})`,
    rewrite: (item) =>
      aggregates.reduce((sql, { window }, index) => sql.replaceAll(window, valueName(index)), item),
  };
}
