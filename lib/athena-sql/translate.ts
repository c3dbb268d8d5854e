import { FlowlakeError } from '../core/errors';
import type { Context, SqlCatalog, SqlView } from './context';
import { expression } from './expression';
import { withProvenTypes, type Expr } from './kinds';
import { atQuery, query } from './query';
import { tokenize, Tokens } from './tokens';

function contextFor(sql: string, catalog: SqlCatalog, values: readonly Expr[] = []): Context {
  const tokens = new Tokens(sql);
  const remaining = [...values];
  const parameter = (): Expr => {
    const value = remaining.shift();
    if (!value) throw tokens.error('This ? has no value. Only EXECUTE ... USING gives it one.');
    tokens.expect('?');
    return value;
  };
  const relation = (parts: readonly string[]): string => {
    const found = catalog.relation(parts);
    if (typeof found === 'string') return found;
    const translation = (): string => translateView(parts.join('.'), found, found.catalog ?? catalog);
    return `(${withProvenTypes(found.isProven ?? false, translation)})`;
  };
  return { tokens, relation, parameter, withNames: new Set(), variables: new Map() };
}

/** A view's own line numbers would be taken for the query's, so its faults say whose they are. */
function translateView(name: string, { view: sql, filter }: SqlView, catalog: SqlCatalog): string {
  const within: SqlCatalog = {
    prepared: (statement) => catalog.prepared(statement),
    relation(parts) {
      const found = catalog.relation(parts);
      if (typeof found !== 'string' && found.view === sql) throw new FlowlakeError(`${name} reads itself.`);
      return found;
    },
  };
  try {
    const rows = wholeQuery({ ...contextFor(sql, within), filter });
    return filter ? `SELECT * FROM (${rows}) WHERE ${filter.condition}` : rows;
  } catch (error) {
    if (error instanceof FlowlakeError) error.message = `In the view ${name}: ${error.message}`;
    throw error;
  }
}

function expectEnd(tokens: Tokens): void {
  const terminated = tokens.accept(';');
  if (tokens.peek().type === 'end') return;
  throw terminated ? tokens.error('Run one statement at a time.') : tokens.unexpected('the end of the query');
}

function wholeQuery(context: Context): string {
  const { tokens } = context;
  if (!atQuery(tokens) && !tokens.at('(')) {
    throw tokens.unexpected('SELECT, WITH, VALUES or EXECUTE', ' Only queries run locally.');
  }
  const sql = tokens.locate(tokens.peek(), () => query(context));
  expectEnd(tokens);
  return sql;
}

/** Turns one Athena query into DuckDB SQL, for a connection that `prepareConnection` has set up. */
export function translate(sql: string, catalog: SqlCatalog): string {
  const context = contextFor(sql, catalog);
  const { tokens } = context;
  if (!tokens.accept('execute')) return wholeQuery(context);

  const name = tokens.at('immediate') && tokens.peek(1).type === 'string' ? undefined : tokens.name();
  if (name === undefined) tokens.next();
  const statement = name === undefined ? tokens.take('string') : catalog.prepared(name);
  const values = tokens.accept('using') ? tokens.list(() => expression(context)) : [];
  expectEnd(tokens);
  const wanted = tokenize(statement).filter(({ type, text }) => type === 'symbol' && text === '?').length;
  if (wanted !== values.length) {
    const noun = wanted === 1 ? 'parameter' : 'parameters';
    throw new FlowlakeError(
      `${name ?? 'The statement'} takes ${wanted} ${noun}, but USING gives ${values.length}.`,
    );
  }
  return wholeQuery(contextFor(statement, catalog, values));
}
