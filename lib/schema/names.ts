import { UsageError } from './errors';

/** A rule for a name that users choose, shared by the config file and the constructs. */
export interface NameRule {
  readonly pattern: RegExp;
  /** Completes "... has to be". */
  readonly expected: string;
}

export const LAKE_NAME: NameRule = {
  pattern: /^[a-z][a-z0-9_-]{0,63}$/,
  expected: 'a lower-case letter, then up to 63 lower-case letters, digits, "_" or "-"',
};

/** Nothing that IAM, a location template or Athena's file listing would give a meaning to. */
export const KEY_PREFIX: NameRule = {
  pattern: /^(?!(.*\/)?AWSLogs\/)([A-Za-z0-9][\w.-]{0,63}\/){0,4}$/,
  expected:
    'up to four folders such as "lake/prod/", each ending in "/", of letters, digits, "_", "." and "-", none of them AWSLogs',
};

export const NAME_PREFIX: NameRule = {
  pattern: /^([a-z][a-z0-9_]{0,31})?$/,
  expected: 'a lower-case letter, then up to 31 lower-case letters, digits or "_"',
};

export const AIRPORT: NameRule = { pattern: /^[A-Z0-9]{3,4}$/, expected: 'an airport code such as ORD' };

export const TRIP: NameRule = {
  pattern: /^[A-Z0-9]{3,4}(-[A-Z0-9]{3,4}){2}$/,
  expected: 'three airport codes such as CMI-ORD-LAX',
};

export function checkName(what: string, value: string, { pattern, expected }: NameRule): string {
  if (!pattern.test(value))
    throw new UsageError(`${what} is ${JSON.stringify(value)}, but has to be ${expected}.`);
  return value;
}
