import { identifier } from '../core/quoting';
import { windowSpecification } from './calls';
import type { Context } from './context';
import { condition, expression } from './expression';
import { areTypesProven } from './kinds';
import { withPartitionJoins, type PartitionAggregate } from './partition-joins';
import { prunableColumn, withPruningHints } from './pruning';
import { alias, from } from './relations';
import { constantKeys, keepsGroupsWhole, type RowFilter } from './row-filter';

/** A SELECT that still awaits its ORDER BY and LIMIT. */
export interface Select {
  /** The DuckDB name of each output column, for ORDER BY. */
  readonly outputs: ReadonlyMap<string, string>;
  finish(tail: string): string;
}

interface Item {
  readonly sql: string;
  /** Absent for `*`. */
  readonly name?: string;
}

function item(context: Context, index: number): Item {
  const { tokens } = context;
  let ahead = 0;
  while (tokens.atName(ahead) && tokens.keyword(ahead + 1) === '.') ahead += 2;
  if (tokens.keyword(ahead) === '*') {
    let qualifier = '';
    while (!tokens.accept('*')) {
      qualifier = `${identifier(tokens.name())}.`;
      tokens.expect('.');
    }
    return { sql: `${qualifier}*` };
  }
  const { sql, name } = expression(context);
  return { sql: prunableColumn(sql), name: alias(tokens) ?? name ?? `_col${index}` };
}

function privateName(name: string, index: number): string {
  return identifier(`${name}#${index}`);
}

function groupingSet(context: Context): string {
  const { tokens } = context;
  if (tokens.accept('(', ')')) return '()';
  const { sql, kinds } = expression(context);
  return kinds.length === 1 && sql.startsWith('row(') ? sql.slice('row'.length) : sql;
}

function groupingElement(context: Context): string {
  const { tokens } = context;
  const form = tokens.accept('grouping', 'sets') ? 'GROUPING SETS' : tokens.acceptOneOf('rollup', 'cube');
  if (!form) return groupingSet(context);
  return `${form} (${tokens.parenthesised(() => tokens.list(() => groupingSet(context))).join(', ')})`;
}

/** What follows FROM. Each is empty if it is absent. */
interface Clauses {
  readonly where: string;
  readonly groupBy: readonly string[];
  readonly having: string;
  readonly windows: readonly string[];
}

function clauses(context: Context): Clauses {
  const { tokens } = context;
  const where = tokens.accept('where') ? withPruningHints(condition(context)) : '';
  const isGrouped = tokens.accept('group', 'by');
  if (isGrouped && tokens.at('all'))
    throw tokens.error('GROUP BY ALL is not supported. List the columns or their numbers.');
  const groupBy = isGrouped ? tokens.list(() => groupingElement(context)) : [];
  const having = tokens.accept('having') ? condition(context).sql : '';
  const namedWindow = (): string => {
    const name = identifier(tokens.name());
    tokens.expect('as');
    return `${name} AS ${windowSpecification(context).sql}`;
  };
  return { where, groupBy, having, windows: tokens.accept('window') ? tokens.list(namedWindow) : [] };
}

function clausesSql({ where, groupBy, having, windows }: Clauses): string {
  return Object.entries({
    WHERE: where,
    'GROUP BY': groupBy.join(', '),
    HAVING: having,
    WINDOW: windows.join(', '),
  })
    .map(([keyword, sql]) => sql && ` ${keyword} ${sql}`)
    .join('');
}

/** Groups only the rows that are wanted, and not by keys that have one value in those and are selected as they are. */
function withoutConstantKeys(
  items: readonly Item[],
  given: Clauses,
  filter: RowFilter | undefined,
): [readonly Item[], Clauses] {
  const { where, groupBy, having, windows } = given;
  if (!filter || !keepsGroupsWhole(filter, groupBy) || having !== '' || windows.length > 0)
    return [items, given];
  const constants = constantKeys(filter, groupBy);
  for (const key of constants.keys())
    if (items.some(({ sql }) => sql !== key && sql.includes(key))) constants.delete(key);
  return [
    items.map((selected) => ({ ...selected, sql: constants.get(selected.sql) ?? selected.sql })),
    {
      ...given,
      where: where === '' ? filter.condition : `(${where}) AND ${filter.condition}`,
      groupBy: groupBy.filter((key) => !constants.has(key)),
    },
  ];
}

/**
 * DuckDB lets any clause use an output column's name, and in ORDER BY expressions prefers an input column.
 * Athena allows it only in ORDER BY, where it wins. So outputs get private names, restored by an outer SELECT.
 * That doubles what DuckDB has to plan, so SQL that Trino is known to accept has it only with ORDER BY or HAVING.
 */
export function select(context: Context): Select {
  const { tokens } = context;
  tokens.expect('select');
  const quantifier = tokens.acceptOneOf('distinct', 'all') ?? '';
  let count = 0;
  const partitionAggregates: PartitionAggregate[] = [];
  const listed = tokens.list(() => item({ ...context, partitionAggregates }, count++));
  const source = tokens.accept('from') ? from(context) : undefined;
  const [items, after] = withoutConstantKeys(listed, clauses(context), context.filter);
  const others = clausesSql(after);
  const joined =
    source?.isSingle && others === ''
      ? withPartitionJoins(source.sql, partitionAggregates, context)
      : undefined;
  const rest = joined?.from ?? (source ? ` FROM ${source.sql}` : '') + others;

  const named = items.flatMap(({ name }, index) => {
    return name === undefined ? [] : [{ name, hidden: privateName(name, index) }];
  });
  const list = (nameOf: (name: string, position: number) => string): string[] =>
    items.map(({ sql, name }, position) => {
      if (name === undefined) return sql === '*' && source ? (joined?.star ?? source.star()) : sql;
      const value = joined?.rewrite(sql) ?? sql;
      return value === nameOf(name, position) ? value : `${value} AS ${nameOf(name, position)}`;
    });
  const restored = named.map(({ name, hidden }) => `${hidden} AS ${identifier(name)}`).join(', ');
  const projection = named.length < items.length ? `* RENAME (${restored})` : restored;
  return {
    outputs: new Map(named.map(({ name, hidden }) => [name.toLowerCase(), hidden])),
    finish(tail) {
      const selecting = (columns: readonly string[]): string =>
        `SELECT ${quantifier} ${columns.join(', ')}${rest}${tail}`;
      const needsNoHiding = areTypesProven() && tail === '' && after.having === '';
      return named.length === 0 || needsNoHiding
        ? selecting(list((name) => identifier(name)))
        : `SELECT ${projection} FROM (${selecting(list(privateName))})`;
    },
  };
}
