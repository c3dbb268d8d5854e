import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { CONVERTERS } from './converters';
import {
  ANY,
  NUMBER,
  TIME,
  checks,
  describeKinds,
  guarded,
  isSurely,
  mayBe,
  narrowed,
  type Expr,
  type Kind,
} from './kinds';
import { Refusal } from './tokens';

/**
 * One signature from functions/*.sql, written `ROLE name(parameter type, ...) RETURNS type AS body;`.
 *
 * - A type is kinds joined by `|`, `number`, `time`, `any`, `lambda1`, `lambda2`, or one of the CONVERTERS.
 *   `RETURNS $x` means the type of that parameter.
 * - In the body, `$x` is an argument; `$f.1` and `$f.2` are a lambda's parameters and `$f` is its body.
 * - After an aggregate's arguments, `$order` is its ORDER BY and `$over` its FILTER and OVER. `$distinct` and
 *   `$nulls` are DISTINCT and IGNORE NULLS. A clause with no place in the body is refused.
 * - Of several signatures, the first that surely fits is taken, or else the last that might.
 *
 * These are expanded here, not as DuckDB macros, so that their size can be seen and kept in bounds.
 */
interface Template {
  readonly role: Role;
  readonly parameters: readonly Parameter[];
  readonly returns: string;
  readonly body: string;
}

interface Parameter {
  readonly name: string;
  readonly type: string;
  readonly kinds: readonly Kind[];
}

/** An INTERNAL template is part of an operator or a cast, and cannot be called by name. */
export type Role = 'FUNCTION' | 'AGGREGATE' | 'WINDOW' | 'INTERNAL';

export type Clauses = Readonly<Record<'distinct' | 'order' | 'nulls' | 'over', string>>;

const CLAUSE_NAMES: Clauses = {
  distinct: 'DISTINCT',
  order: 'ORDER BY',
  nulls: 'IGNORE NULLS',
  over: 'OVER',
};
const DEFINITION = /^(FUNCTION|AGGREGATE|WINDOW|INTERNAL) ([\w, ]+)\((.*)\) RETURNS (\S+) AS\s([^]*?);$/gm;
const GROUPS: Readonly<Record<string, readonly Kind[]>> = { any: ANY, number: NUMBER, time: TIME };

/** Copying arguments is fastest to run, but past this many characters they are evaluated once instead. */
const MAX_COPIED = 16_000;
const MAX_EXPANDED = 4_000_000;

function kindsOf(type: string): readonly Kind[] {
  if (type.startsWith('lambda')) return ANY;
  if (type in CONVERTERS) return ['varchar'];
  return type.split('|').flatMap((name) => {
    const kinds = GROUPS[name] ?? ANY.filter((kind) => kind === name);
    if (kinds.length === 0) throw new Error(`Unknown type ${name} in a function template`);
    return kinds;
  });
}

function load(): Map<string, Template[]> {
  const byName = new Map<string, Template[]>();
  const folder = join(__dirname, 'functions');
  const source = readdirSync(folder).map((file) => readFileSync(join(folder, file), 'utf8'));
  for (const match of source.join('\n').matchAll(DEFINITION)) {
    const [, role, names = '', signature = '', returns = '', body = ''] = match;
    const parameters = [...signature.matchAll(/(\w+) ([\w|]+)/g)].map(([, name = '', type = '']) => {
      return { name, type, kinds: kindsOf(type) };
    });
    const template = { role: role as Role, parameters, returns, body: body.trim().replace(/\s*\n\s*/g, ' ') };
    for (const name of names.split(', ')) byName.set(name, [...(byName.get(name) ?? []), template]);
  }
  return byName;
}

let loaded: Map<string, Template[]> | undefined;

function templates(): Map<string, Template[]> {
  return (loaded ??= load());
}

export function roleOf(name: string): Role | undefined {
  return templates().get(name)?.[0]?.role;
}

export function templateNames(): string[] {
  return [...templates().keys()].filter((name) => roleOf(name) !== 'INTERNAL');
}

function choose(name: string, args: readonly Expr[], label: string): Template {
  const all = templates().get(name) ?? [];
  const fitting = (test: typeof mayBe): Template[] =>
    all.filter(
      ({ parameters }) =>
        parameters.length === args.length &&
        parameters.every(({ type, kinds }, index) => {
          const arg = args[index];
          const arity = Number(/^lambda(\d)/.exec(type)?.[1] ?? 0);
          return arg !== undefined && (arg.parameters?.length ?? 0) === arity && test(arg, kinds);
        }),
    );
  // If no signature fits, take one with the right number of arguments. Its checks then name the wrong type.
  const chosen = fitting(isSurely)[0] ?? fitting(mayBe).at(-1) ?? fitting(() => true).at(-1);
  if (chosen) return chosen;
  const forms = all.map(({ parameters }) => {
    const types = parameters.map(({ type, kinds }) =>
      /^lambda/.test(type) ? 'lambda' : describeKinds(kinds),
    );
    return `(${types.join(', ')})`;
  });
  throw new Refusal(`Locally, ${label} takes ${[...new Set(forms)].join(' or ')}.`);
}

function converted(arg: Expr, { type }: Parameter, subject: string): Expr {
  const convert = CONVERTERS[type];
  // A regular expression is only inspected, not rewritten, so it may also be computed.
  if (!convert || (type === 'regexp' && arg.text === undefined)) return arg;
  if (arg.text === undefined) throw new Refusal(`${subject} must be a string literal to run locally.`);
  return { sql: convert(arg.text), kinds: ['varchar'], text: arg.text };
}

/**
 * Builds SQL that mentions its arguments several times. When copies would be large (they multiply at each level
 * of nesting) or would disagree (random numbers), the arguments are passed through a lambda instead.
 */
export function sharing(args: readonly Expr[], build: (args: readonly Expr[]) => string): string {
  const copied = build(args);
  const shared = args.map(
    (arg) => !arg.parameters && arg.text === undefined && !/^(\d+|NULL)$/.test(arg.sql),
  );
  const random = args.some((arg, index) => shared[index] && /\b(random|uuid)\(\)/.test(arg.sql));
  const size = args.reduce((total, arg) => total + arg.sql.length, 0);
  let sql = copied;
  if (shared.includes(true) && (random || copied.length > Math.max(MAX_COPIED, 1.5 * size))) {
    const fields = args.flatMap((arg, index) => (shared[index] ? [`a${index}: ${arg.sql}`] : []));
    const references = args.map((arg, index) =>
      shared[index] ? { sql: `struct_extract(_args, 'a${index}')`, kinds: arg.kinds } : arg,
    );
    sql = `list_transform([{${fields.join(', ')}}], lambda _args: ${build(references)})[1]`;
  }
  return bounded(sql);
}

export function bounded(sql: string): string {
  if (sql.length > MAX_EXPANDED)
    throw new Refusal('This is too complex to run locally. Split it up with WITH.');
  return sql;
}

function fill({ body, parameters }: Template, args: readonly Expr[], clauses?: Clauses): string {
  const text = body.replace(/\$([a-z]\w*)(?:\.(\d))?/g, (_, name: string, position: string | undefined) => {
    const arg = args[parameters.findIndex((parameter) => parameter.name === name)];
    if (!arg) return clauses?.[name as keyof Clauses] ?? '';
    return position === undefined ? arg.sql : (arg.parameters?.[Number(position) - 1] ?? '');
  });
  return `(${text})`;
}

/** Translates a call of the named template. `label` is what error messages call it. */
export function expand(name: string, given: readonly Expr[], label = name, clauses?: Clauses): Expr {
  const template = choose(name, given, label);
  const { role, parameters, returns, body } = template;
  for (const [clause, keyword] of Object.entries(CLAUSE_NAMES)) {
    if (clauses?.[clause as keyof Clauses] && !body.includes(`$${clause}`)) {
      throw new Refusal(`${keyword} is not supported with ${label}.`);
    }
  }
  const each = <T>(
    args: readonly Expr[],
    map: (arg: Expr, parameter: Parameter, subject: string) => T,
  ): T[] =>
    parameters.flatMap((parameter, index) => {
      const arg = args[index];
      const subject = role === 'INTERNAL' ? label : `Argument ${index + 1} of ${label}`;
      return arg ? [map(arg, parameter, subject)] : [];
    });
  const args = each(given, converted);
  const checked = each(args, (arg, { kinds }, subject) => narrowed(arg, kinds, subject));
  const sql =
    clauses !== undefined
      ? bounded(fill(template, checked, clauses))
      : sharing(args, (shared) => {
          const conditions = each(shared, (arg, { kinds }, subject) => checks(arg, kinds, subject));
          return guarded(fill(template, shared), conditions.flat());
        });
  const source = checked[parameters.findIndex((parameter) => `$${parameter.name}` === returns)];
  return { sql, kinds: source?.kinds ?? kindsOf(returns) };
}
