const PLACEHOLDER = /\$\{(\w+)\}/g;

/** The folder for one partition. */
export function fillTemplate(template: string, values: Readonly<Record<string, string>>): string {
  return template.replace(PLACEHOLDER, (placeholder, key: string) => values[key] ?? placeholder);
}

/** The partition keys of a location template, in the order they stand in it. */
export function templateKeys(template: string): string[] {
  return [...template.matchAll(PLACEHOLDER)].map((match) => match[1] ?? '');
}

/** The last key of a template may be a day in three folders. */
const LAST_VALUE = '(\\d{4}/\\d\\d/\\d\\d|[^/]+)';

/** A regular expression, valid in JavaScript and RE2, with one group for each of `templateKeys`. */
export function templatePattern(template: string): string {
  const parts = template.split(PLACEHOLDER);
  const patternOf = (part: string, index: number): string => {
    if (index % 2 === 0) return part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    return index === parts.length - 2 && parts.at(-1) === '/' ? LAST_VALUE : '([^/]+)';
  };
  return parts.map(patternOf).join('');
}

/**
 * The folders of a template below a table's location, one for each level. A day's year and month are no key's values.
 *
 * @param dayKey The key that spans three folders, if one does.
 */
export function folderLevels(template: string, location: string, dayKey: string | undefined): string[] {
  const levels = template.slice(location.length).split('/').slice(0, -1);
  return levels.flatMap((level) =>
    level === `\${${dayKey ?? ''}}` ? ['${_year}', '${_month}', level] : level,
  );
}

/** The day of a folder that ends in yyyy/MM/dd/. */
export function dayOfFolder(folder: string): string {
  return folder.split('/').slice(-4, -1).join('/');
}

/** A template as the folder that holds all of its partitions, and the rest. */
export function splitTemplate(whole: string): { folder: string; template: string } {
  const end = whole.lastIndexOf('/', whole.indexOf('${')) + 1;
  return { folder: whole.slice(0, end), template: whole.slice(end) };
}

/** A prefix of existing logs as the start of a template. */
export function prefixTemplate(prefix: string): string {
  return prefix.replaceAll('{account}', '${aws_account_id}').replaceAll('{region}', '${aws_region}');
}

/** The partition that holds an object, at any depth, or undefined when its key does not fit the template. */
export function partitionOf(template: string, key: string): Record<string, string> | undefined {
  return partitionsBy(template)(key);
}

/** The same, for many keys. */
export function partitionsBy(template: string): (key: string) => Record<string, string> | undefined {
  const pattern = new RegExp(`(?:^|/)${templatePattern(template)}.+$`);
  const names = templateKeys(template);
  return (key) => {
    const match = pattern.exec(key);
    if (match === null) return undefined;
    const entries = names.map((name, index) => [name, match[index + 1] ?? ''] as const);
    const values = Object.fromEntries(entries);
    // A key may stand in a template twice.
    return entries.every(([name, value]) => values[name] === value) ? values : undefined;
  };
}
