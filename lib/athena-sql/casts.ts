import { identifier, literal } from '../core/quoting';
import { isDay } from '../core/window';
import {
  ANY,
  guarded,
  isSurely,
  narrowed,
  stringLiteral,
  typeCheck,
  typed,
  type Expr,
  type Kind,
} from './kinds';
import { expand, sharing } from './templates';
import { Refusal, type Tokens } from './tokens';

export interface SqlType {
  readonly name: string;
  readonly kind: Kind;
  readonly duck: string;
  /** The n of varchar(n). */
  readonly length?: number;
  /** An array's element, a map's key and value, or a row's fields. */
  readonly parts?: readonly SqlType[];
  readonly fields?: readonly string[];
}

const SIMPLE = new Map<string, readonly [Kind, string]>([
  ['boolean', ['boolean', 'BOOLEAN']],
  ['tinyint', ['integer', 'TINYINT']],
  ['smallint', ['integer', 'SMALLINT']],
  ['int', ['integer', 'INTEGER']],
  ['integer', ['integer', 'INTEGER']],
  ['bigint', ['integer', 'BIGINT']],
  ['real', ['real', 'FLOAT']],
  ['double', ['double', 'DOUBLE']],
  ['varchar', ['varchar', 'VARCHAR']],
  ['varbinary', ['varbinary', 'BLOB']],
  ['date', ['date', 'DATE']],
  ['timestamp', ['timestamp', 'TIMESTAMP']],
  ['json', ['json', 'JSON']],
  ['ipaddress', ['ipaddress', 'UHUGEINT']],
]);

const SPELLINGS = new Map([
  ['string', 'varchar'],
  ['text', 'varchar'],
  ['float', 'real'],
  ['long', 'bigint'],
  ['numeric', 'decimal'],
  ['struct', 'row'],
  ['binary', 'varbinary'],
  ['datetime', 'timestamp'],
]);

/** Types whose JSON text is the same in both engines. */
const JSON_SCALAR = '(BOOLEAN|TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT|VARCHAR|JSON|"NULL")(\\[\\])*';

function simpleType(name: string): SqlType | undefined {
  const found = SIMPLE.get(name);
  return found && { name, kind: found[0], duck: found[1] };
}

function decimalType(precision: number, scale: number): SqlType {
  if (precision < 1 || precision > 38 || scale > precision) {
    throw new Refusal('A decimal has 1 to 38 digits, and no more than that after the point.');
  }
  return { name: `decimal(${precision},${scale})`, kind: 'decimal', duck: `DECIMAL(${precision},${scale})` };
}

function containerType(tokens: Tokens, name: 'array' | 'map' | 'row'): SqlType {
  const angled = name !== 'row' && tokens.accept('<');
  if (!angled) tokens.expect('(');
  const fields: string[] = [];
  const parts = tokens.list(() => {
    if (name === 'row') fields.push(identifier(tokens.name().toLowerCase()));
    return tokens.nested(() => parseType(tokens));
  });
  if (name !== 'row' && parts.length !== (name === 'map' ? 2 : 1))
    throw tokens.error(`Malformed ${name} type.`);
  tokens.expect(angled ? '>' : ')');
  const inner = parts.map((part, index) => `${fields[index] ?? ''} ${part.duck}`.trim()).join(', ');
  const duck = { array: `${inner}[]`, map: `MAP(${inner})`, row: `STRUCT(${inner})` }[name];
  return { name, kind: name, duck, parts, fields };
}

export function parseType(tokens: Tokens): SqlType {
  const start = tokens.peek();
  const name = tokens.name('a type').toLowerCase();
  if (name === 'array' || name === 'map' || name === 'row') return containerType(tokens, name);
  if (name === 'double') tokens.accept('precision');
  const sizes = tokens.at('(')
    ? tokens.parenthesised(() => tokens.list(() => Number(tokens.take('number'))))
    : [];
  const [size, scale] = sizes;
  if (!sizes.every(Number.isInteger) || sizes.length > (name === 'decimal' ? 2 : 1)) {
    throw tokens.error(`Malformed ${name} type.`, start);
  }
  if (name === 'decimal') return tokens.locate(start, () => decimalType(size ?? 38, scale ?? 0));
  const type = simpleType(name);
  if (type && name === 'varchar') return { ...type, length: size };
  if (type && name === 'timestamp' && (size ?? 3) === 3) {
    if (tokens.accept('with', 'time', 'zone')) return { name, kind: 'zoned', duck: 'TIMESTAMP_MS' };
    tokens.accept('without', 'time', 'zone');
    return type;
  }
  if (type && size === undefined) return type;
  const spelling = SPELLINGS.get(name);
  const written = size === undefined ? name : `${name}(${size})`;
  const problem = spelling ? `is called ${spelling} in Athena queries` : 'is not supported locally';
  throw tokens.error(`The type ${written} ${problem}.`, start);
}

function castParts(value: Expr, type: SqlType, label: string): string {
  const fromJson = isSurely(value, ['json']);
  const part = (sql: string, index: number, kinds: readonly Kind[] = fromJson ? ['json'] : ANY): string => {
    const target = type.parts?.[index];
    return target ? cast({ sql, kinds }, target).sql : sql;
  };
  if (type.kind === 'array') {
    const keepsJson = fromJson || type.parts?.[0]?.kind === 'json';
    const list = keepsJson
      ? expand('json_elements', [cast(narrowed(value, ['array', 'json'], label), JSON_TYPE)], label)
      : narrowed(value, ['array'], label);
    return `list_transform(${list.sql}, lambda _e: ${part('_e', 0, keepsJson ? ['json'] : ANY)})`;
  }
  if (type.kind === 'map') {
    const map = fromJson ? expand('json_members', [value], label) : narrowed(value, ['map'], label);
    const key = part("struct_extract(_e, 'key')", 0, fromJson ? ['varchar'] : ANY);
    const entry = `{key: ${key}, value: ${part("struct_extract(_e, 'value')", 1)}}`;
    return `map_from_entries(list_transform(map_entries(${map.sql}), lambda _e: ${entry}))`;
  }
  if (fromJson) throw new Refusal('Casting JSON to a row is not supported locally. Use json_extract_scalar.');
  // Fields go by position, where DuckDB's own cast goes by name. That cast still checks their number.
  const fields = (type.fields ?? []).map((field, index) => {
    return `${field}: ${part(`struct_extract_at(_e, ${index + 1})`, index)}`;
  });
  const sameCount = `typeof(CAST(struct_values(_e) AS ${type.duck})) <> ''`;
  const row = `CASE WHEN ${sameCount} AND _e IS NOT NULL THEN {${fields.join(', ')}} END`;
  return `list_transform([${narrowed(value, ['row'], label).sql}], lambda _e: ${row})[1]`;
}

const JSON_TYPE: SqlType = { name: 'json', kind: 'json', duck: 'JSON' };

/** CAST, or TRY_CAST if `lenient`. Each `to_*` template gives NULL for a value that it cannot convert. */
export function cast(value: Expr, type: SqlType, lenient = false): Expr {
  const { kind, duck, name, length } = type;
  const label = `A value cast to ${name}`;
  if (value.kinds.length === 0) return typed(`CAST(${value.sql} AS ${duck})`, kind);
  if (type.parts) {
    const sql = `CAST(${castParts(value, type, label)} AS ${duck})`;
    return typed(lenient ? `TRY(${sql})` : sql, kind);
  }
  const sql = sharing([value], ([source = value]) => {
    if (kind === 'json') {
      if (isSurely(source, ['json'])) return source.sql;
      const message = `Locally, ${label.toLowerCase()} must be made of booleans, integers and varchars`;
      const check = typeCheck(source.sql, `${JSON_SCALAR}|MAP\\(VARCHAR, ${JSON_SCALAR}\\)`, message);
      return guarded(`json_in_key_order(to_json(${source.sql}))`, [check]);
    }
    let result = expand(`to_${kind}`, [source], label);
    if (length !== undefined)
      result = expand('limit_length', [result, source, typed(`${length}`, 'integer')]);
    const attempt = `TRY_CAST(${result.sql} AS ${duck})`;
    const cannotFail = kind === 'varchar' && length === undefined && !source.kinds.includes('json');
    if (lenient || cannotFail) return attempt;
    const failure = `cannot_cast(CAST(${source.sql} AS VARCHAR), typeof(${source.sql}), ${literal(name)})`;
    return `coalesce(${attempt}, ${failure})`;
  });
  return typed(sql, kind);
}

/** A literal such as `DATE '2025-01-31'`, or undefined if `name` is not a type. */
export function typedLiteral(name: string, text: string): Expr | undefined {
  if (name === 'json') return expand('json_parse', [stringLiteral(text)]);
  if (name === 'decimal') {
    const [, whole, fraction = ''] = /^[+-]?(?=\.?\d)0*(?!0)(\d*)(?:\.(\d*))?$/.exec(text) ?? [];
    if (whole === undefined) throw new Refusal(`'${text}' is not a decimal.`);
    const type = decimalType(Math.max(1, whole.length + fraction.length), fraction.length);
    return typed(`${literal(text)}::${type.duck}`, 'decimal');
  }
  if (name === 'timestamp') {
    // The bounds of a period have this form. A checked cast would be worked out again for each file of a table.
    if (/^[1-9].{9} ([01]\d|2[0-3]):[0-5]\d:[0-5]\d$/.test(text) && isDay(text.slice(0, 10)))
      return typed(`${literal(text)}::TIMESTAMP`, 'timestamp');
    if (/\.\d{3}0*[1-9]/.test(text)) throw new Refusal('Local timestamps have at most three decimals.');
    if (text.endsWith(' UTC'))
      return cast(stringLiteral(text), { name, kind: 'zoned', duck: 'TIMESTAMP_MS' });
  }
  const type = simpleType(name);
  return type && cast(stringLiteral(text), type);
}
