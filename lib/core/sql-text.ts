const TEXT_OR_COMMENT = /("[^"]*"|'[^']*'|--.*|\/\*[^]*?\*\/)/;

/** In lower case, with single spaces and no quotes around names. */
export function withoutTextAndComments(sql: string): string {
  return sql
    .replace(/"([^"]*)"|'[^']*'|--.*|\/\*[^]*?\*\//g, (_, name?: string) => name ?? ' ')
    .replace(/\s+/g, ' ')
    .toLowerCase();
}

/** The keywords and names in a statement, in lower case. */
export function wordsOf(sql: string): string[] {
  return [...new Set(withoutTextAndComments(sql).match(/\w+/g))];
}

/** Changes the parts of a statement that are no string, quoted name or comment. */
export function mapCode(sql: string, change: (code: string) => string): string {
  return sql
    .split(TEXT_OR_COMMENT)
    .map((part, index) => (index % 2 === 0 ? change(part) : part))
    .join('');
}

/** A prepared statement with a literal in place of its `?`. */
export function withArgument(sql: string, argument: string): string {
  return mapCode(sql, (code) => code.replaceAll('?', () => argument));
}

export function withoutComments(sql: string): string {
  return sql.replace(new RegExp(TEXT_OR_COMMENT, 'g'), (part) => (/^['"]/.test(part) ? part : ' '));
}
