import { literal } from '../core/quoting';
import type { Context } from './context';
import { utc } from './converters';
import {
  areTypesProven,
  ANY,
  isSurely,
  narrowed,
  NUMBER,
  sqlList,
  stringLiteral,
  typed,
  type Expr,
} from './kinds';
import { arithmetic, compare, comparison, concatenate, negate, withoutInnerNulls } from './operators';
import { numberLiteral, primary } from './primary';
import { atQuery, query } from './query';
import { bounded, expand } from './templates';

/** The lengths of a list of numbers at which searching it is faster than DuckDB's own IN. */
const SEARCHED_LIST = { least: 6, most: 100 };

export function expression(context: Context): Expr {
  const { tokens } = context;
  const conjunction = (): Expr => logical(context, 'and', () => negation(context));
  return tokens.nested(() => {
    return tokens.locate(tokens.peek(), () => {
      const result = logical(context, 'or', conjunction);
      bounded(result.sql);
      return result;
    });
  });
}

export function condition(context: Context): Expr {
  const { tokens } = context;
  return tokens.locate(tokens.peek(), () => narrowed(expression(context), ['boolean'], 'A condition'));
}

export function asCondition(value: Expr): string {
  return narrowed(value, ['boolean'], 'A condition').sql;
}

function logical({ tokens }: Context, operator: string, operand: () => Expr): Expr {
  const first = operand();
  const operands = [first];
  while (tokens.accept(operator)) operands.push(operand());
  if (operands.length === 1) return first;
  const result = typed(`(${operands.map(asCondition).join(` ${operator} `)})`, 'boolean');
  return operator === 'and'
    ? { ...result, conjuncts: operands.flatMap((part) => part.conjuncts ?? part) }
    : result;
}

function not(value: Expr): Expr {
  return typed(`(NOT ${asCondition(value)})`, 'boolean');
}

function negation(context: Context): Expr {
  const { tokens } = context;
  if (tokens.accept('not')) return not(tokens.nested(() => negation(context)));
  const left = value(context);
  return tokens.locate(tokens.peek(), () => predicate(context, left));
}

function predicate(context: Context, left: Expr): Expr {
  const { tokens } = context;
  const operator = tokens.acceptOneOf('=', '<>', '!=', '<', '<=', '>', '>=');
  if (operator) {
    if (!['all', 'any', 'some'].includes(tokens.keyword()) || tokens.keyword(1) !== '(') {
      return compare(operator, left, value(context));
    }
    const quantifier = tokens.next().text;
    return typed(`(${left.sql} ${operator} ${quantifier} (${subquery(context)}))`, 'boolean');
  }
  if (tokens.accept('is')) {
    const is = tokens.accept('not') ? 'IS NOT' : 'IS';
    if (tokens.accept('null')) return typed(`(${left.sql} ${is} NULL)`, 'boolean');
    if (!tokens.accept('distinct', 'from')) throw tokens.unexpected('NULL or DISTINCT FROM');
    return compare(`${is} DISTINCT FROM`, left, value(context));
  }
  const negated = tokens.accept('not');
  const test = membership(context, left);
  if (negated && !test) throw tokens.unexpected('BETWEEN, IN or LIKE');
  return test && negated ? not(test) : (test ?? left);
}

function membership(context: Context, left: Expr): Expr | undefined {
  const { tokens } = context;
  if (tokens.at('ilike') && tokens.peek(1).type === 'string') {
    throw tokens.error('Athena has no ILIKE. Write lower(value) LIKE a pattern in lower case.');
  }
  if (tokens.accept('between')) {
    const low = value(context);
    tokens.expect('and');
    return comparison(left, [low, value(context)], (first, bounds) => {
      return `${first} BETWEEN ${bounds.map((bound) => bound.sql).join(' AND ')}`;
    });
  }
  if (tokens.accept('like')) {
    const operands = [left, value(context)];
    if (tokens.accept('escape')) operands.push(value(context));
    return expand('like', operands, 'An operand of LIKE');
  }
  if (!tokens.accept('in')) return undefined;
  const isRow = left.kinds.length > 0 && isSurely(left, ['row', 'array']);
  if (atQuery(tokens, 1)) {
    if (isRow) throw tokens.error('Locally, IN (SELECT ...) takes one plain value. Use EXISTS or a join.');
    return typed(`(${left.sql} IN (${subquery(context)}))`, 'boolean');
  }
  const items = tokens.parenthesised(() => tokens.list(() => expression(context)));
  // DuckDB makes a join of such a list, which every row then passes, even where a CASE would ask it of few.
  const isSearched =
    areTypesProven() &&
    items.length >= SEARCHED_LIST.least &&
    items.length <= SEARCHED_LIST.most &&
    items.every(({ sql }) => /^\d+$/.test(sql));
  return comparison(left, items, (first, rest) => {
    if (isSearched) return `list_contains([${sqlList(rest)}], ${first})`;
    const plain = `${first} IN (${sqlList(rest)})`;
    return isRow ? withoutInnerNulls(plain, [first, `[${sqlList(rest)}]`]) : plain;
  });
}

export function subquery(context: Context): string {
  return context.tokens.parenthesised(() => query(context));
}

/** An expression with no comparison or logic at its top level. */
export function value(context: Context): Expr {
  const { tokens } = context;
  const term = (): Expr => chain(context, ['*', '/', '%'], () => signed(context));
  const first = chain(context, ['+', '-'], term);
  const operator = tokens.peek();
  const operands = [first];
  while (tokens.accept('||')) operands.push(chain(context, ['+', '-'], term));
  return operands.length === 1
    ? first
    : tokens.locate(operator, () => concatenate(operands, 'An operand of ||'));
}

function chain({ tokens }: Context, operators: readonly string[], operand: () => Expr): Expr {
  let result = operand();
  for (let length = 1; operators.includes(tokens.keyword()); length++) {
    tokens.limitChain(length);
    const operator = tokens.next();
    result = tokens.locate(operator, () => arithmetic(operator.text, result, operand()));
  }
  return result;
}

function signed(context: Context): Expr {
  const { tokens } = context;
  const sign = tokens.acceptOneOf('-', '+');
  if (!sign) return postfixed(context);
  if (sign === '-' && tokens.peek().type === 'number') return numberLiteral(`-${tokens.next().text}`);
  const operand = tokens.nested(() => signed(context));
  return sign === '-' ? negate(operand) : narrowed(operand, NUMBER, 'The operand of +');
}

function postfixed(context: Context): Expr {
  const { tokens } = context;
  let result = tokens.locate(tokens.peek(), () => primary(context));
  for (let length = 0; ; length++) {
    tokens.limitChain(length);
    if (tokens.accept('[')) {
      result = expand('subscript', [result, expression(context)], 'A value with a subscript');
      tokens.expect(']');
    } else if (tokens.accept('.')) {
      const name = tokens.name('a field name');
      result = { sql: `struct_extract(${result.sql}, ${literal(name)})`, kinds: ANY, name };
    } else if (tokens.accept('at', 'time', 'zone')) {
      const zone = tokens.take('string');
      utc(zone);
      result = expand('at_timezone', [result, stringLiteral(zone)], 'AT TIME ZONE');
    } else {
      return result;
    }
  }
}
