import { identifier } from '../core/quoting';
import { windowSpecification } from './calls';
import type { Context } from './context';
import { condition, expression } from './expression';
import { withPartitionJoins, type PartitionAggregate } from './partition-joins';
import { prunableColumn, withPruningHints } from './pruning';
import { alias, from } from './relations';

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

function clauses(context: Context): string {
  const { tokens } = context;
  let sql = '';
  if (tokens.accept('where')) sql += ` WHERE ${withPruningHints(condition(context))}`;
  if (tokens.accept('group', 'by')) {
    if (tokens.at('all'))
      throw tokens.error('GROUP BY ALL is not supported. List the columns or their numbers.');
    sql += ` GROUP BY ${tokens.list(() => groupingElement(context)).join(', ')}`;
  }
  if (tokens.accept('having')) sql += ` HAVING ${condition(context).sql}`;
  if (tokens.accept('window')) {
    const windows = tokens.list(() => {
      const name = identifier(tokens.name());
      tokens.expect('as');
      return `${name} AS ${windowSpecification(context).sql}`;
    });
    sql += ` WINDOW ${windows.join(', ')}`;
  }
  return sql;
}

/**
 * DuckDB lets any clause use an output column's name, and in ORDER BY expressions prefers an input column.
 * Athena allows it only in ORDER BY, where it wins. So outputs get private names, restored by an outer SELECT.
 */
export function select(context: Context): Select {
  const { tokens } = context;
  tokens.expect('select');
  const quantifier = tokens.acceptOneOf('distinct', 'all') ?? '';
  let count = 0;
  const partitionAggregates: PartitionAggregate[] = [];
  const items = tokens.list(() => item({ ...context, partitionAggregates }, count++));
  const source = tokens.accept('from') ? from(context) : undefined;
  const others = clauses(context);
  const joined =
    context.filter && source?.isSingle && others === ''
      ? withPartitionJoins(source.sql, partitionAggregates, context.filter)
      : undefined;
  const rest = joined?.from ?? (source ? ` FROM ${source.sql}` : '') + others;

  const named = items.flatMap(({ name }, index) => {
    return name === undefined ? [] : [{ name, hidden: privateName(name, index) }];
  });
  const list = items.map(({ sql, name }, position) => {
    if (name !== undefined) return `${joined?.rewrite(sql) ?? sql} AS ${privateName(name, position)}`;
    return sql === '*' && source ? (joined?.star ?? source.star()) : sql;
  });
  const restored = named.map(({ name, hidden }) => `${hidden} AS ${identifier(name)}`).join(', ');
  const projection = named.length < items.length ? `* RENAME (${restored})` : restored;
  return {
    outputs: new Map(named.map(({ name, hidden }) => [name.toLowerCase(), hidden])),
    finish(tail) {
      const inner = `${joined?.with ?? ''}SELECT ${quantifier} ${list.join(', ')}${rest}${tail}`;
      return named.length === 0 ? inner : `SELECT ${projection} FROM (${inner})`;
    },
  };
}
