import { identifier } from '../core/quoting';
import type { Context } from './context';
import { condition, expression, subquery } from './expression';
import { narrowed, type Expr } from './kinds';
import { atQuery } from './query';
import { Refusal, type Tokens } from './tokens';

/** Collects the USING clauses of one FROM, outermost first. */
interface Merges {
  readonly found: { columns: string[]; first: boolean }[];
  /** Whether the relation being read supplies the first columns of the FROM. */
  readonly first: boolean;
}

/** Words that are not reserved, but start a clause when what follows fits. */
function atClause(tokens: Tokens): boolean {
  const next = tokens.keyword(1);
  if (tokens.at('limit') || tokens.at('offset')) {
    return tokens.peek(1).type === 'number' || ['all', '?', '-'].includes(next);
  }
  if (tokens.at('window')) return tokens.keyword(2) === 'as';
  return tokens.at('tablesample') || tokens.at('fetch', 'first') || tokens.at('fetch', 'next');
}

export function alias(tokens: Tokens): string | undefined {
  return tokens.accept('as') || (tokens.atName() && !atClause(tokens)) ? tokens.name() : undefined;
}

/** An optional list of column names in parentheses, quoted. */
export function columnNames(tokens: Tokens): string[] {
  return tokens.at('(') ? tokens.parenthesised(() => tokens.list(() => identifier(tokens.name()))) : [];
}

/** Renamed so that a WITH query cannot capture a name used inside the catalog's text for a table. */
export function withName(name: string): string {
  return identifier(`with ${name}`);
}

export function tableReference({ tokens, relation, withNames }: Context): { sql: string; name: string } {
  const start = tokens.peek();
  let name = tokens.name('a table').toLowerCase();
  const parts = [name];
  while (parts.length < 3 && tokens.accept('.')) parts.push((name = tokens.name('a table').toLowerCase()));
  if (tokens.at('(')) throw tokens.error(`Table functions such as ${name}(...) are not supported.`, start);
  return { name, sql: parts.length === 1 && withNames.has(name) ? withName(name) : relation(parts) };
}

/** Column types are unknown here, so the number of names is what tells a map from an array. */
function unnestedLists(sources: readonly Expr[], names: number): string[] {
  const subject = `With ${names} column name${names === 1 ? '' : 's'}, what UNNEST expands`;
  if (names === sources.length) return sources.map((source) => narrowed(source, ['array'], subject).sql);
  if (names !== sources.length * 2) {
    throw new Refusal(
      'Locally, UNNEST needs AS t(...) with one name for each array, or two for each map. For an array of rows, write t(r) and then r.field.',
    );
  }
  return sources.flatMap((source) => {
    const { sql } = narrowed(source, ['map'], subject);
    return [`map_keys(${sql})`, `map_values(${sql})`];
  });
}

function unnest(context: Context): string {
  const { tokens } = context;
  const sources = tokens.parenthesised(() => tokens.list(() => expression(context)));
  const ordinality = tokens.accept('with', 'ordinality');
  const name = alias(tokens) ?? '';
  const columns = columnNames(tokens);
  const lists = unnestedLists(sources, columns.length - Number(ordinality));
  if (ordinality) lists.push(`range(1, 1 + greatest(${lists.map((list) => `len(${list})`).join(', ')}))`);
  const items = lists.map((list) => `unnest(${list})`).join(', ');
  return `LATERAL (SELECT ${items}) AS ${identifier(name)}(${columns.join(', ')})`;
}

/** Tells `((SELECT 1) UNION ...)` from `((SELECT 1) a JOIN ...)` by what follows the inner parentheses. */
function atParenthesisedQuery(tokens: Tokens, open = 0): boolean {
  if (tokens.keyword(open + 1) !== '(') return atQuery(tokens, open + 1);
  const ahead = tokens.after(open + 1);
  if (tokens.keyword(ahead) === ')') return tokens.nested(() => atParenthesisedQuery(tokens, open + 1));
  return ['union', 'except', 'intersect', 'order', 'offset', 'limit'].includes(tokens.keyword(ahead));
}

function aliased(context: Context, merges: Merges): string {
  const { tokens } = context;
  if (tokens.at('unnest')) return tokens.locate(tokens.next(), () => unnest(context));
  let source: { sql: string; name?: string };
  if (tokens.at('lateral', '(')) {
    tokens.next();
    source = { sql: `LATERAL (${subquery(context)})` };
  } else if (!tokens.at('(')) {
    source = tableReference(context);
  } else if (atParenthesisedQuery(tokens)) {
    source = { sql: `(${subquery(context)})` };
  } else {
    source = { sql: `(${tokens.parenthesised(() => joined(context, merges))})` };
  }
  const name = alias(tokens) ?? source.name;
  const columns = columnNames(tokens);
  if (tokens.at('tablesample')) throw tokens.error('TABLESAMPLE is not supported locally.');
  if (name === undefined) return source.sql;
  return `${source.sql} AS ${identifier(name)}${columns.length > 0 ? `(${columns.join(', ')})` : ''}`;
}

function joined(context: Context, merges: Merges): string {
  const { tokens } = context;
  const later = { ...merges, first: false };
  let sql = aliased(context, merges);
  for (;;) {
    if (tokens.accept('cross', 'join')) {
      sql += ` CROSS JOIN ${aliased(context, later)}`;
      continue;
    }
    const side = tokens.acceptOneOf('left', 'right', 'full');
    if (side) tokens.accept('outer');
    else if (!tokens.accept('inner') && !tokens.at('join')) return sql;
    tokens.expect('join');
    sql += ` ${side ?? 'inner'} JOIN ${aliased(context, later)}`;
    if (tokens.accept('using')) {
      if (!tokens.at('(')) throw tokens.unexpected('"("');
      const columns = columnNames(tokens);
      merges.found.unshift({ columns, first: merges.first });
      sql += ` USING (${columns.join(', ')})`;
    } else {
      tokens.expect('on');
      sql += ` ON ${condition(context).sql}`;
    }
  }
}

export interface From {
  readonly sql: string;
  /** Whether it is one name and nothing else. */
  readonly isSingle: boolean;
  /** What `*` stands for. Athena lists the columns of USING first, where DuckDB leaves them in place. */
  star(): string;
}

export function from(context: Context): From {
  const found: Merges['found'] = [];
  let count = 0;
  const sql = context.tokens.list(() => joined(context, { found, first: count++ === 0 })).join(', ');
  const star = (): string => {
    if (found.some(({ first }) => !first))
      throw new Refusal('Locally, list the columns of this USING join instead of *.');
    const columns = [
      ...new Set(found.flatMap((merge) => merge.columns.map((name) => name.toLowerCase()))),
    ].join(', ');
    return columns ? `${columns}, * EXCLUDE (${columns})` : '*';
  };
  return { sql, isSingle: /^"[^"]*" AS "[^"]*"$/.test(sql), star };
}
