import { FlowlakeError } from '../core/errors';

export interface Token {
  readonly type: 'word' | 'quoted' | 'string' | 'number' | 'symbol' | 'end';
  /** As written, less the quotes of a string or a quoted name. */
  readonly text: string;
  readonly offset: number;
}

const MAX_QUERY_BYTES = 262_144;

/** Keeps the parser's recursion, and DuckDB's, well inside the stack. */
const MAX_DEPTH = 100;
const MAX_CHAIN = 200;

/** Athena also lists `first`, `last`, `of` and `skip`, but its parser may accept them, so they stay usable. */
const RESERVED = new Set(
  `alter and as between by case cast constraint create cross cube current_catalog current_date current_path
  current_schema current_time current_timestamp current_user deallocate delete describe distinct drop else end
  escape except execute exists extract false for from full group grouping having in inner insert intersect into
  is join json_array json_exists json_object json_query json_table json_value left like listagg localtime
  localtimestamp natural normalize not null on or order outer prepare recursive right rollup select table then
  trim true uescape union unnest using values when where with`.split(/\s+/),
);

const LEXEME =
  /(?<skip>\s+|--[^\r\n]*|\/\*[^]*?\*\/)|(?<word>[a-z_]\w*)|(?<number>(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?![\w.]))|(?<string>'[^']*(?:''[^']*)*')|(?<quoted>"[^"]*(?:""[^"]*)*")|(?<symbol><>|!=|<=|>=|\|\||->|(?!\/\*)[-+*/%=<>(),.;?[\]])/iy;

const NOT_A_TOKEN: readonly (readonly [RegExp, string])[] = [
  [/^'/, 'This string has no closing quote.'],
  [/^"/, 'This name has no closing quote.'],
  [/^\/\*/, 'This comment is never closed.'],
  [/^`/, 'Quote names with double quotes, not backticks.'],
  [/^::/, 'Athena has no :: operator. Write CAST(value AS type).'],
  [/^\d/, 'This is not a number. A name that starts with a digit needs double quotes.'],
];

function errorAt(sql: string, offset: number, message: string): FlowlakeError {
  const before = sql.slice(0, offset);
  const column = offset - before.lastIndexOf('\n');
  return new FlowlakeError(`line ${before.split('\n').length}:${column}: ${message}`);
}

export function tokenize(sql: string): Token[] {
  if (Buffer.byteLength(sql) > MAX_QUERY_BYTES) {
    throw new FlowlakeError(`The query is longer than Athena's limit of ${MAX_QUERY_BYTES} bytes.`);
  }
  if (sql.includes('\0')) throw errorAt(sql, sql.indexOf('\0'), 'The query contains a NUL character.');
  const tokens: Token[] = [];
  for (let offset = 0; offset < sql.length; offset = LEXEME.lastIndex) {
    LEXEME.lastIndex = offset;
    const groups = LEXEME.exec(sql)?.groups;
    if (groups === undefined) {
      const rest = sql.slice(offset);
      const reason = NOT_A_TOKEN.find(([pattern]) => pattern.test(rest))?.[1];
      throw errorAt(sql, offset, reason ?? `Unexpected character ${JSON.stringify(rest[0])}.`);
    }
    for (const type of ['word', 'number', 'symbol', 'string', 'quoted'] as const) {
      const text = groups[type];
      if (text === undefined) continue;
      const quote = type === 'string' || type === 'quoted' ? text.charAt(0) : '';
      tokens.push({ type, offset, text: quote ? text.slice(1, -1).replaceAll(quote + quote, quote) : text });
    }
  }
  return tokens;
}

/** A problem found by code that does not know its place in the query. `Tokens.locate` adds the place. */
export class Refusal extends FlowlakeError {}

/** A cursor over the tokens of one statement. Keywords are given in lower case. */
export class Tokens {
  private readonly tokens: readonly Token[];
  private position = 0;
  private depth = 0;

  constructor(private readonly sql: string) {
    this.tokens = tokenize(sql);
  }

  peek(ahead = 0): Token {
    return this.tokens[this.position + ahead] ?? { type: 'end', text: '', offset: this.sql.length };
  }

  next(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  /** The keyword or symbol at a position, or '' if something else is there. */
  keyword(ahead = 0): string {
    const { type, text } = this.peek(ahead);
    return type === 'word' || type === 'symbol' ? text.toLowerCase() : '';
  }

  at(...sequence: string[]): boolean {
    return sequence.every((keyword, ahead) => this.keyword(ahead) === keyword);
  }

  accept(...sequence: string[]): boolean {
    const found = this.at(...sequence);
    if (found) this.position += sequence.length;
    return found;
  }

  acceptOneOf(...choices: string[]): string | undefined {
    return choices.find((choice) => this.accept(choice));
  }

  expect(...sequence: string[]): void {
    for (const keyword of sequence) {
      if (!this.accept(keyword)) throw this.unexpected(`"${keyword.toUpperCase()}"`);
    }
  }

  take(type: 'string' | 'number'): string {
    if (this.peek().type !== type) throw this.unexpected(`a ${type}`);
    return this.next().text;
  }

  /** In lower case, everything from here on that could be a name. */
  namesAhead(): string[] {
    const names = this.tokens.slice(this.position).filter(({ type }) => type === 'word' || type === 'quoted');
    return names.map(({ text }) => text.toLowerCase());
  }

  atName(ahead = 0): boolean {
    const { type, text } = this.peek(ahead);
    return (type === 'quoted' && text !== '') || (type === 'word' && !RESERVED.has(text.toLowerCase()));
  }

  name(expected = 'a name'): string {
    if (this.atName()) return this.next().text;
    const { type, text } = this.peek();
    const hint = ` It is a reserved word: as a name, write "${text.toLowerCase()}" with the double quotes.`;
    throw this.unexpected(expected, type === 'word' ? hint : '');
  }

  /** The position just after the parenthesis that closes the one at `open`. */
  after(open: number): number {
    let ahead = open + 1;
    for (let depth = 1; depth > 0 && this.peek(ahead).type !== 'end'; ahead++) {
      depth += Number(this.keyword(ahead) === '(') - Number(this.keyword(ahead) === ')');
    }
    return ahead;
  }

  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  parenthesised<T>(inside: () => T): T {
    this.expect('(');
    const result = this.nested(inside);
    this.expect(')');
    return result;
  }

  nested<T>(parse: () => T): T {
    if (++this.depth > MAX_DEPTH) throw this.error('The query is nested too deeply to run locally.');
    const result = parse();
    this.depth--;
    return result;
  }

  /** A chain such as `a + b + c` needs no recursion here, but nests one level per link for DuckDB. */
  limitChain(length: number): void {
    if (length > MAX_CHAIN) throw this.error('This expression has too many terms to run locally.');
  }

  locate<T>(token: Token, build: () => T): T {
    try {
      return build();
    } catch (error) {
      throw error instanceof Refusal ? this.error(error.message, token) : error;
    }
  }

  error(message: string, token = this.peek()): FlowlakeError {
    return errorAt(this.sql, token.offset, message);
  }

  unexpected(expected: string, hint = ''): FlowlakeError {
    const { type, text } = this.peek();
    const quote = type === 'string' ? "'" : '"';
    const found = type === 'end' ? 'the end of the query' : quote + text.slice(0, 60) + quote;
    return this.error(`Expected ${expected} but found ${found}.${hint}`);
  }
}
