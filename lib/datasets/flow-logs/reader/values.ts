import { isDay } from '../../../core/window';
import { fieldInfo, type FlowLogField } from '../fields';

export interface ValueRule {
  /** A value as AWS writes it, the dash aside. Has no capturing group. */
  readonly pattern: string;
  /** Completes "... is not". */
  readonly expected: string;
  /** Undoes what other tools do to such a value, where that is unambiguous. */
  readonly repair: (value: string) => string;
  readonly isNumber?: boolean;
  /** All that it may be, if those are few. */
  readonly values?: readonly string[];
}

/** V8 matches this faster than a count in braces, for which it keeps a counter and a stack. */
export const digits = (count: number): string => '\\d'.repeat(count);

const OCTET = '(?:1\\d\\d|25[0-5]|2[0-4]\\d|[1-9]\\d|\\d)';
const IPV4 = [OCTET, OCTET, OCTET, OCTET].join('\\.');

/** 1.418530010E+09 as its digits. 1.42E+09 has been rounded, and stays as it is to be rejected. */
function withoutExponent(value: string): string {
  const [, first = '', rest = '', exponent] = /^(\d)\.(\d+)e\+?(\d+)$/i.exec(value) ?? [];
  return rest.length === Number(exponent) ? first + rest : value;
}

const wholeNumber = (pattern: string, expected: string): ValueRule => ({
  pattern,
  expected,
  isNumber: true,
  repair: (value) => withoutExponent(value).replace(/^\+?0*([1-9]\d*|0)(\.0*)?$/, '$1'),
});

const oneOf = (...values: string[]): ValueRule => ({
  pattern: values.join('|'),
  values,
  expected: `one of ${values.join(', ')}`,
  repair: (value) => values.find((known) => known.toLowerCase() === value.toLowerCase()) ?? value,
});

const TEXT: ValueRule = {
  pattern: '[!#-~]+',
  expected: 'one word of ASCII',
  repair: (value) => value,
};

const TAG: ValueRule = {
  ...TEXT,
  repair: (value) => value.replace(/[^!#-~\p{Surrogate}]/gu, encodeURIComponent),
};

const ACCOUNT: ValueRule = {
  // A spreadsheet's 1.23457E+11 has lost digits for good.
  pattern: '\\d{12}|(?![\\d.,]+[Ee][+\\d]|\\d{9,11}\\b|\\d+\\.0)[!#-~]{1,64}',
  expected: 'an account id',
  repair: (value) => value.replace(/^(\d{9,12})(\.0*)?$/, (_, id: string) => id.padStart(12, '0')),
};

const ADDRESS: ValueRule = {
  pattern: `${IPV4}|(?:[0-9a-f]{0,4}:){2,7}(?:[0-9a-f]{0,4}|${IPV4})`,
  expected: 'an IP address',
  repair: (value) => (value.includes(':') ? value.toLowerCase() : value),
};

const INT = wholeNumber('\\d{1,9}', 'a whole number of up to 9 digits');
const BIGINT = wholeNumber('\\d{1,18}', 'a whole number of up to 18 digits');
const PORT = wholeNumber(
  `[1-5]${digits(4)}|\\d{1,3}|${digits(4)}|6[0-4]\\d{3}|65[0-4]\\d\\d|655[0-2]\\d|6553[0-5]`,
  'a port from 0 to 65535',
);

const TIME: ValueRule = {
  pattern: `${digits(10)}|\\d{1,9}`,
  expected: 'a time in Unix seconds or ISO 8601',
  repair(value) {
    const [, day = '', time = '', zone = 'Z'] =
      /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:\.\d+)?(?:Z| UTC|\+00|([+-]\d\d:?\d\d))?$/.exec(value) ?? [];
    const seconds = isDay(day) ? Date.parse(`${day}T${time}${zone}`) / 1000 : NaN;
    return Number.isNaN(seconds) ? BIGINT.repair(value) : String(seconds);
  },
};

const RULES: Partial<Record<FlowLogField, ValueRule>> = {
  'account-id': ACCOUNT,
  srcaddr: ADDRESS,
  dstaddr: ADDRESS,
  'pkt-srcaddr': ADDRESS,
  'pkt-dstaddr': ADDRESS,
  srcport: PORT,
  dstport: PORT,
  protocol: wholeNumber(OCTET, 'a protocol number from 0 to 255'),
  start: TIME,
  end: TIME,
  action: oneOf('ACCEPT', 'REJECT'),
  'log-status': oneOf('OK', 'NODATA', 'SKIPDATA'),
  'flow-direction': oneOf('ingress', 'egress'),
  type: oneOf('IPv4', 'IPv6', 'EFA'),
};

export function ruleFor(field: FlowLogField): ValueRule {
  const byType = { int: INT, bigint: BIGINT, string: /-tag(-2)?$/.test(field) ? TAG : TEXT };
  return RULES[field] ?? byType[fieldInfo(field).type];
}

/** Matches a field's value or a dash. If a dash matched in two ways, each would double the time to refuse a bad line. */
export function valueOrDash(field: FlowLogField): string {
  const { pattern } = ruleFor(field);
  return new RegExp(`^(?:${pattern})$`).test('-') ? `(?:${pattern})` : `(?:${pattern}|-)`;
}
