import { identifier } from '../core/quoting';
import { orderBy } from './calls';
import type { Context } from './context';
import { expression } from './expression';
import { merged, sqlList, type Expr } from './kinds';
import { columnNames, tableReference, withName } from './relations';
import { select } from './select';
import type { Tokens } from './tokens';

export function atQuery(tokens: Tokens, ahead = 0): boolean {
  return ['select', 'with', 'values', 'table'].includes(tokens.keyword(ahead));
}

export function query(outer: Context): string {
  const { tokens } = outer;
  if (!tokens.accept('with')) return ordered(outer);
  if (tokens.at('recursive')) throw tokens.error('WITH RECURSIVE is not supported locally.');
  const definitions: string[] = [];
  let context: Context = { ...outer, withClause: { definitions, isLastJoinCheap: false } };
  tokens.list(() => {
    const name = tokens.name().toLowerCase();
    const columns = columnNames(tokens);
    tokens.expect('as');
    const outputs = context.filter?.outputs;
    const namesInUse = context.namesInUse ?? (outputs && new Set([...outputs, ...tokens.namesAhead()]));
    const body = tokens.parenthesised(() => query({ ...context, namesInUse }));
    context = { ...context, withNames: new Set([...context.withNames, name]) };
    // Athena inlines a WITH query wherever it is used, which also lets each use prune its own files.
    definitions.push(
      `${withName(name)}${columns.length > 0 ? `(${columns.join(', ')})` : ''} AS NOT MATERIALIZED (${body})`,
    );
  });
  const main = ordered(context);
  return `WITH ${definitions.join(', ')} ${main.startsWith('WITH') ? `SELECT * FROM (${main})` : main}`;
}

function ordered(context: Context): string {
  const { tokens } = context;
  const first = tokens.at('select') ? select(context) : undefined;
  if (first && !['union', 'except', 'intersect'].includes(tokens.keyword())) {
    const variables = new Map([...context.variables, ...first.outputs]);
    return first.finish(orderBy({ ...context, variables }) + limits(context));
  }
  const body = unions(context, first?.finish('') ?? term(context));
  const tail = orderBy(context) + limits(context);
  return tail ? `SELECT * FROM (${body})${tail}` : body;
}

function setOperator(tokens: Tokens, ...names: string[]): string | undefined {
  const name = tokens.acceptOneOf(...names);
  return name && `${name} ${tokens.acceptOneOf('all', 'distinct') ?? ''}`;
}

/** Both engines bind INTERSECT tighter than UNION and EXCEPT, so the chain can stay flat. */
function unions(context: Context, first: string): string {
  let rest = '';
  for (;;) {
    const operator = setOperator(context.tokens, 'union', 'except', 'intersect');
    if (!operator) return rest ? `(${first})${rest}` : first;
    rest += ` ${operator} (${term(context)})`;
  }
}

function term(context: Context): string {
  const { tokens } = context;
  if (tokens.at('select')) return select(context).finish('');
  if (tokens.at('(')) return tokens.parenthesised(() => query(context));
  if (tokens.accept('table')) return `SELECT * FROM ${tableReference(context).sql}`;
  if (!tokens.at('values')) throw tokens.unexpected('SELECT');
  return tokens.locate(tokens.next(), () => values(context));
}

/** Whether the parenthesis at `open` closes at the end of a row, unlike the one in `VALUES (1 + 2) * 3`. */
function enclosesRow(tokens: Tokens, open: number): boolean {
  if (tokens.keyword(open) !== '(' || atQuery(tokens, open + 1)) return false;
  const ahead = tokens.after(open);
  return /^([,);]|union|except|intersect|order|offset|limit|fetch|)$/.test(tokens.keyword(ahead));
}

function values(context: Context): string {
  const { tokens } = context;
  const rows = tokens.list((): Expr[] => {
    if (!enclosesRow(tokens, tokens.at('row') ? 1 : 0)) return [expression(context)];
    tokens.accept('row');
    return tokens.parenthesised(() => tokens.list(() => expression(context)));
  });
  const names = (rows[0] ?? []).map((_, index) => {
    merged(rows.flatMap((row) => row[index] ?? []));
    return identifier(`_col${index}`);
  });
  return `SELECT * FROM (VALUES ${rows.map((row) => `(${sqlList(row)})`).join(', ')}) AS _values(${names.join(', ')})`;
}

function rowCount(context: Context): string {
  const { tokens } = context;
  const start = tokens.peek();
  const count = tokens.at('?') ? context.parameter().sql : tokens.take('number');
  if (!/^\d+$/.test(count)) throw tokens.error('A row count must be a whole number.', start);
  return count;
}

function limits(context: Context): string {
  const { tokens } = context;
  let offset = '';
  if (tokens.accept('offset')) {
    offset = ` OFFSET ${rowCount(context)}`;
    tokens.acceptOneOf('row', 'rows');
  }
  if (tokens.accept('limit')) {
    const limit = tokens.accept('all') ? '' : ` LIMIT ${rowCount(context)}`;
    if (tokens.at('offset')) throw tokens.error('In Athena, OFFSET comes before LIMIT.');
    return limit + offset;
  }
  if (!tokens.accept('fetch', 'first') && !tokens.accept('fetch', 'next')) return offset;
  const count = tokens.at('row') || tokens.at('rows') ? '1' : rowCount(context);
  if (!tokens.acceptOneOf('row', 'rows')) throw tokens.unexpected('ROWS');
  tokens.expect('only');
  return ` LIMIT ${count}${offset}`;
}
