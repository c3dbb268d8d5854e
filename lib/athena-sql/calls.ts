import { nearest } from '../core/nearest';
import { identifier } from '../core/quoting';
import type { Context } from './context';
import { condition, expression, value } from './expression';
import type { Expr } from './kinds';
import { expand, roleOf, templateNames } from './templates';
import { Refusal } from './tokens';
import { VARIADIC } from './variadic';

/** Every function that a query may call. */
export function functionNames(): string[] {
  return [...templateNames(), ...VARIADIC.keys()].sort();
}

function atLambda({ tokens }: Context): boolean {
  if (!tokens.at('(')) return tokens.keyword(1) === '->';
  let ahead = 1;
  while (tokens.atName(ahead) && tokens.keyword(ahead + 1) === ',') ahead += 2;
  return tokens.keyword(ahead + 1) === ')' && tokens.keyword(ahead + 2) === '->';
}

function argument(context: Context): Expr {
  if (!atLambda(context)) return expression(context);
  const { tokens } = context;
  const name = (): string => tokens.name().toLowerCase();
  const names = tokens.at('(') ? tokens.parenthesised(() => tokens.list(name)) : [name()];
  tokens.expect('->');
  // Renamed so that DuckDB cannot mistake one for a column.
  const bindings = new Map(names.map((parameter) => [parameter, identifier(`${parameter}->`)]));
  const body = expression({ ...context, variables: new Map([...context.variables, ...bindings]) });
  return { sql: body.sql, kinds: body.kinds, parameters: [...bindings.values()] };
}

/** An ORDER BY clause, or '' if there is none. */
export function orderBy(context: Context): string {
  const { tokens } = context;
  if (!tokens.accept('order', 'by')) return '';
  const keys = tokens.list(() => {
    if (tokens.at('all')) throw tokens.error('Athena has no ORDER BY ALL. List the columns.');
    const key = expression(context).sql;
    const direction = tokens.acceptOneOf('asc', 'desc') ?? 'asc';
    const first = tokens.accept('nulls', 'first');
    if (!first) tokens.accept('nulls', 'last');
    return `${key} ${direction} NULLS ${first ? 'FIRST' : 'LAST'}`;
  });
  return ` ORDER BY ${keys.join(', ')}`;
}

function frameBound(context: Context): string {
  const { tokens } = context;
  if (tokens.accept('current', 'row')) return 'CURRENT ROW';
  const distance = tokens.accept('unbounded') ? 'UNBOUNDED' : value(context).sql;
  if (distance.startsWith('(-')) throw tokens.error('A window frame cannot have a negative offset.');
  const direction = tokens.acceptOneOf('preceding', 'following');
  if (!direction) throw tokens.unexpected('PRECEDING or FOLLOWING');
  return `${distance} ${direction}`;
}

/** `keys` are those of its partitions, if it has no order and no frame. */
export function windowSpecification(context: Context): { sql: string; keys: string[] | undefined } {
  const { tokens } = context;
  const frames = ['rows', 'range', 'groups'];
  return tokens.parenthesised(() => {
    const extendsAnother = tokens.atName() && ![...frames, 'partition'].includes(tokens.keyword());
    let sql = extendsAnother ? identifier(tokens.name()) : '';
    const keys = tokens.accept('partition', 'by') ? tokens.list(() => expression(context).sql) : undefined;
    if (keys) sql += ` PARTITION BY ${keys.join(', ')}`;
    const isWhole = !extendsAnother && tokens.at(')');
    sql += orderBy(context);
    const frame = tokens.acceptOneOf(...frames);
    if (frame && tokens.accept('between')) {
      sql += ` ${frame} BETWEEN ${frameBound(context)}`;
      tokens.expect('and');
      sql += ` AND ${frameBound(context)}`;
    } else if (frame) {
      sql += ` ${frame} ${frameBound(context)}`;
    }
    return { sql: `(${sql})`, keys: isWhole ? keys : undefined };
  });
}

function aggregateCall(context: Context, name: string): Expr {
  const { tokens } = context;
  tokens.expect('(');
  const distinct = tokens.acceptOneOf('distinct', 'all') === 'distinct' ? 'DISTINCT ' : '';
  const empty = (name === 'count' && tokens.accept('*')) || tokens.at(')');
  const args = empty ? [] : tokens.list(() => argument(context));
  let order = orderBy(context);
  tokens.expect(')');
  if (name === 'listagg') {
    tokens.expect('within', 'group');
    order = tokens.parenthesised(() => orderBy(context));
  }
  let filter = '';
  if (tokens.accept('filter', '(', 'where')) {
    filter = ` FILTER (WHERE ${condition(context).sql})`;
    tokens.expect(')');
  }
  const nulls = tokens.accept('ignore', 'nulls') ? ' IGNORE NULLS' : '';
  tokens.accept('respect', 'nulls');
  const called = (over: string): Expr =>
    expand(name, args, name, { distinct, order, nulls, over: filter + over });
  if (!tokens.accept('over')) {
    if (context.filter && name === 'count' && distinct)
      return expand('count_distinct_in_memory', args, name, { distinct: '', order, nulls, over: filter });
    if (roleOf(name) === 'WINDOW') throw new Refusal(`${name} needs an OVER clause.`);
    return called('');
  }
  if (distinct || order) throw new Refusal('Athena allows no DISTINCT or ORDER BY inside a window function.');
  if (!tokens.at('(')) return called(` OVER ${identifier(tokens.name())}`);
  const { sql, keys } = windowSpecification(context);
  const window = called(` OVER ${sql}`);
  if (keys && roleOf(name) === 'AGGREGATE')
    context.partitionAggregates?.push({ window: window.sql, aggregate: called('').sql, keys });
  return window;
}

export function call(context: Context): Expr {
  const { tokens } = context;
  const name = tokens.next().text.toLowerCase();
  const role = roleOf(name);
  if (role === 'AGGREGATE' || role === 'WINDOW') return aggregateCall(context, name);
  const variadic = VARIADIC.get(name);
  if (role !== 'FUNCTION' && !variadic) {
    const guess = nearest(name, functionNames());
    const hint = `docs/athena-sql.md lists those that are.${guess ? ` Did you mean ${guess}?` : ''}`;
    throw new Refusal(`The function ${name} is unknown or not supported locally. ${hint}`);
  }
  const args = tokens.parenthesised(() => (tokens.at(')') ? [] : tokens.list(() => argument(context))));
  if (!variadic) return expand(name, args);
  const { least, most = Infinity, build } = variadic;
  const [first, ...rest] = args;
  if (!first || args.length < least || args.length > most) {
    const range = most === Infinity ? `at least ${least}` : [...new Set([least, most])].join(' or ');
    throw new Refusal(`${name} takes ${range} arguments, not ${args.length}.`);
  }
  if (args.some((arg) => arg.parameters)) throw new Refusal(`${name} does not take a lambda.`);
  return build(first, rest);
}
