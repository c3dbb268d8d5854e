import { isObject } from '../core/json';
import type { Column } from '../core/table';
import { parseType, type DataType } from '../core/types';

/** Says what is wrong with a value, beginning with the path below it. */
type Check = (value: unknown) => string | undefined;

interface Member {
  readonly key: string;
  readonly check: Check;
}

const ANYTHING: Check = () => undefined;

/**
 * For a table that reads JSON as it is: why an object does not fit its columns, if it does not. One such object would
 * fail every query on its partition.
 */
export function shapeCheck(columns: readonly Column[]): (row: unknown) => string | undefined {
  const check = checkFor({
    kind: 'struct',
    fields: columns.map(({ name, type }) => ({ name, type: parseType(type) })),
  });
  return (row) => (isObject(row) ? check(row)?.slice(1) : 'the row is not a JSON object');
}

function checkFor(type: DataType): Check {
  if (type.kind === 'int')
    return (value) => (/^\d{1,9}$/.test(String(value)) ? undefined : ' is no whole number');
  if (type.kind === 'map') return (value) => (isObject(value) ? undefined : ' is no object');
  if (type.kind === 'array') {
    const check = checkFor(type.of);
    return (value) =>
      Array.isArray(value)
        ? value.map((item) => (item === null ? undefined : check(item))).find(Boolean)
        : ' is no array';
  }
  // A string takes anything, as its JSON.
  if (type.kind !== 'struct') return ANYTHING;

  const checks = new Map(type.fields.map((field) => [field.name, checkFor(field.type)]));
  // Rows seldom differ in their keys from the row before.
  let lastKeys: readonly string[] = [];
  let members: readonly Member[] = [];
  return (value) => {
    if (!isObject(value)) return ' is no object';
    const keys = Object.keys(value);
    if (keys.length !== lastKeys.length || keys.some((key, at) => key !== lastKeys[at])) {
      lastKeys = keys;
      members = membersToCheck(keys, checks);
    }
    for (const { key, check } of members) {
      const fault = check(value[key]);
      if (fault !== undefined) return `.${key}${fault}`;
    }
    return undefined;
  };
}

function membersToCheck(keys: readonly string[], checks: ReadonlyMap<string, Check>): Member[] {
  const members: Member[] = [];
  const seen = new Set<string>();
  for (const key of keys) {
    const name = checks.has(key) ? key : key.toLowerCase();
    const check = checks.get(name);
    if (check === undefined) continue;
    if (seen.has(name)) members.push({ key, check: () => ' is there twice, in different letter cases' });
    else if (check !== ANYTHING)
      members.push({ key, check: (value) => (value === null ? undefined : check(value)) });
    seen.add(name);
  }
  return members;
}
