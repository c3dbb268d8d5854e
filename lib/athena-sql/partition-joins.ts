// DuckDB works out `max(x) OVER (PARTITION BY k)` by sorting whole rows, and then visits each partition for each aggregate.
// For wide rows in small partitions, grouping by k and joining the groups back is several times faster. It reads the rows
// twice, so they are materialized, and no filter from outside gets past that. So it is done only where the filter is known.
import { identifier, literal } from '../core/quoting';
import type { Context } from './context';
import { constantKeys, keepsGroupsWhole } from './row-filter';

/** An aggregate over the whole of each partition. */
export interface PartitionAggregate {
  /** As it stands in the select list. */
  readonly window: string;
  /** Without its OVER clause. */
  readonly aggregate: string;
  readonly keys: readonly string[];
}

/** A WITH clause, as far as it is translated. A SELECT in it adds the rows that it reads twice, and their groups. */
export interface WithClause {
  readonly definitions: string[];
  /** Whether the last join had few groups, so that repeating it costs less than storing its rows. */
  isLastJoinCheap: boolean;
}

interface JoinedSelect {
  readonly from: string;
  readonly star: string;
  readonly rewrite: (item: string) => string;
}

/** The parts of a SELECT that has joins in place of these windows. Undefined if the filter would change their partitions. */
export function withPartitionJoins(
  source: string,
  aggregates: readonly PartitionAggregate[],
  { filter, namesInUse, withClause }: Context,
): JoinedSelect | undefined {
  if (filter === undefined || withClause === undefined) return undefined;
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
  const matches = keys.map((key, index) => `${key} IS NOT DISTINCT FROM ${keyName(index)}`);
  // DuckDB would store every column that `*` passes on, whether or not a later step reads it.
  const inUse = namesInUse
    ? `COLUMNS(lambda _c: list_contains([${[...namesInUse].map((name) => literal(name)).join(', ')}], lower(_c)))`
    : '*';

  const define = (role: string, sql: string, isStored: boolean): string => {
    const name = identifier(`${role}#${withClause.definitions.length}`);
    withClause.definitions.push(`${name} AS ${isStored ? '' : 'NOT '}MATERIALIZED (${sql})`);
    return name;
  };
  // One key beside the filter's, such as an interface beside the hour, makes few groups.
  const hasFewGroups =
    keys.filter((key) => !filter.columns.some((name) => identifier(name) === key)).length <= 1;
  const rows = define(
    'rows',
    `SELECT ${inUse} FROM ${source} WHERE ${filter.condition}`,
    !withClause.isLastJoinCheap,
  );
  const positions = keys.map((_, index) => index + 1).join(', ');
  const groups = define(
    'groups',
    `SELECT ${columns.join(', ')} FROM ${rows} GROUP BY ${positions}`,
    hasFewGroups,
  );
  withClause.isLastJoinCheap = hasFewGroups;

  // Stating a constant again spares storing it with each row.
  const restated = [...constants].map(([key, value]) => `${value} AS ${key}`);
  return {
    from: ` FROM ${rows} LEFT JOIN ${groups} ON ${matches.join(' AND ')}`,
    star: constants.size === 0 ? `${rows}.*` : `${rows}.* REPLACE (${restated.join(', ')})`,
    rewrite: (item) =>
      aggregates.reduce((sql, { window }, index) => sql.replaceAll(window, valueName(index)), item),
  };
}
