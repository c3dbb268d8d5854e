import { MAX_TYPE_DEPTH } from '../../core/types';
import { DAY_MS, isDay } from '../../core/window';
import { JsonNumber, JsonObject, type Json } from '../../rows/json';
import { exactDigits, spellDigits } from '../../rows/numbers';
import { columnFor } from '../../rows/rules';
import { timeReader } from '../../rows/time-formats';
import { isoFromEpoch, isoFromText } from '../../rows/times';

/** An object with more keys than this, over all rows, is taken for a map. */
const MAX_STRUCT_FIELDS = 50;

/** The formats of times that are looked for. The first is that of web servers and API Gateway. */
export const TIME_FORMATS = [
  'dd/MMM/yyyy:HH:mm:ss Z',
  'EEE, d MMM yyyy HH:mm:ss Z',
  'yyyy/MM/dd HH:mm:ss',
  ...['d.M.yyyy', 'd/M/yyyy', 'M/d/yyyy'].flatMap((day) => [`${day} H:mm:ss`, `${day} H:mm`]),
  'M/d/yyyy h:mm:ss a',
  'd/M/yyyy h:mm:ss a',
];

/** A count or an id can be any number, so only a time of recent years is evidence. */
const EARLIEST_UNIX_TIME = '2010';

/** Whether two texts spell exactly the same number, as 1.50 and 15e-1 do. */
function sameNumber(a: string, b: string): boolean {
  const digitsOfA = exactDigits(a);
  const digitsOfB = exactDigits(b);
  if (digitsOfA === undefined || digitsOfB === undefined) return false;
  return spellDigits(digitsOfA) === spellDigits(digitsOfB);
}

function isUnixTime(text: string): boolean {
  const iso = isoFromEpoch(text) ?? '';
  return iso >= EARLIEST_UNIX_TIME && Date.parse(iso) < Date.now() + DAY_MS;
}

const isIso = (text: string): boolean => /^\d{4}-/.test(text) && isoFromText(text) !== undefined;

const QUOTED_NUMBER = /^[1-9]\d*(\.\d+)?$/;
const WITH_ZONE = /(Z|UTC|GMT|:\d\d(\.\d+)? ?[+-][\d:]+)$/i;

/** How many fractions are remembered, in order to find one that is spelt in two ways. */
const MAX_SPELLINGS = 200;

/** Each way to read a number, with whether a number allows it and loses nothing by it. */
const OF_NUMBERS: Readonly<Record<string, (text: string) => boolean>> = {
  bigint: (text) =>
    /^-?\d+$/.test(text) && (text.length < 19 || BigInt.asIntN(64, BigInt(text)) === BigInt(text)),
  // Some programs print a double with 17 digits, though fewer would do.
  double: (text) =>
    (text.length <= 15 && !/e/i.test(text)) ||
    sameNumber(text, String(Number(text))) ||
    (text.includes('.') && sameNumber(text, Number(text).toPrecision(17))),
  decimal: (text) => exactDigits(text) !== undefined,
  unixTime: isUnixTime,
  anyTime: isUnixTime,
};

const OF_TEXTS: Readonly<Record<string, (text: string) => boolean>> = {
  date: isDay,
  iso: isIso,
  anyTime: (text) => (QUOTED_NUMBER.test(text) ? isUnixTime(text) : isIso(text)),
  ...Object.fromEntries(
    TIME_FORMATS.map((format) => {
      const read = timeReader(format);
      return [format, (text: string) => read(text) !== undefined];
    }),
  ),
};

const ALL_READINGS = Object.keys({ ...OF_NUMBERS, ...OF_TEXTS });

type Kind = 'boolean' | 'number' | 'text' | 'array' | 'object';

/** What is known of all the values at one place of the rows. It does not grow with their number. */
export class Values {
  /** Without nulls. */
  count = 0;
  /** `mixed` if they are of several kinds. */
  kind: Kind | 'mixed' | undefined;
  /** The most digits before and after a number's point. */
  whole = 0;
  scale = 0;
  /** Whether the numbers or texts differ. */
  varies = false;
  /** Whether two numbers differ only in zeros at the end, as the codes 250.1 and 250.10 do. */
  hasTwoSpellings = false;
  /** Whether a text, if it is a time, names no zone. */
  hasLocalTimes = false;
  /** Whether one object had this key twice. */
  isRepeated = false;
  items: Values | undefined;
  /** By the key as it is written. */
  readonly members = new Map<string, Values>();
  /** All members together, once there are too many to tell apart. */
  anyMember: Values | undefined;
  /** The field names that two keys of one object stood for. */
  readonly clashes = new Set<string>();
  private first: string | undefined;
  private readonly spellings = new Map<string, string>();
  private readings: readonly string[] = ALL_READINGS;

  /** @param maxMembers For the rows themselves, whose further keys are not looked at. */
  constructor(
    readonly field = '',
    private readonly maxMembers?: number,
  ) {}

  /** Whether every value can be read so. */
  allow(reading: string): boolean {
    return (
      this.readings.includes(reading) &&
      Object.hasOwn(this.kind === 'number' ? OF_NUMBERS : OF_TEXTS, reading)
    );
  }

  add(value: Json, depth = 0): void {
    if (value === null) return;
    this.count++;
    if (typeof value !== 'string' && !(value instanceof JsonNumber)) this.readings = [];
    if (typeof value === 'boolean') this.noteKind('boolean');
    else if (typeof value === 'string') this.addText(value);
    else if (value instanceof JsonNumber) this.addNumber(value.text);
    else if (depth >= MAX_TYPE_DEPTH) this.kind = 'mixed';
    else if (value instanceof JsonObject) this.addObject(value, depth);
    else {
      this.noteKind('array');
      this.items ??= new Values();
      for (const item of value) this.items.add(item, depth + 1);
    }
  }

  /** As if they had all been at one place. */
  static merged(all: Iterable<Values | undefined>): Values {
    const merged = new Values();
    for (const values of all) if (values) merged.absorb(values);
    return merged;
  }

  private noteKind(kind: Kind | 'mixed' | undefined): void {
    this.kind =
      this.kind === undefined || this.kind === kind ? kind : kind === undefined ? this.kind : 'mixed';
  }

  private addNumber(text: string): void {
    const { whole = '', fraction = '' } = exactDigits(text) ?? {};
    this.whole = Math.max(this.whole, whole.length);
    this.scale = Math.max(this.scale, fraction.length);
    this.addScalar('number', text, OF_NUMBERS);
    if (fraction === '' || /e/i.test(text)) return;
    const shortest = text.replace(/0+$/, '');
    this.hasTwoSpellings ||= (this.spellings.get(shortest) ?? text) !== text;
    if (this.spellings.size < MAX_SPELLINGS) this.spellings.set(shortest, text);
  }

  private addText(text: string): void {
    this.addScalar('text', text, OF_TEXTS);
    if (this.readings.length === 0) return;
    if (QUOTED_NUMBER.test(text)) this.whole = Math.max(this.whole, text.replace(/\..*/, '').length);
    else this.hasLocalTimes ||= !WITH_ZONE.test(text);
  }

  private addScalar(kind: Kind, text: string, tests: typeof OF_TEXTS): void {
    this.noteKind(kind);
    this.varies ||= text !== (this.first ??= text);
    this.readings = this.readings.filter((reading) => tests[reading]?.(text));
  }

  private addObject({ keys, values }: JsonObject, depth: number): void {
    this.noteKind('object');
    const seen = new Map<string, string>();
    for (const [at, key] of keys.entries()) {
      const member = this.memberFor(key);
      if (member === undefined) continue;
      if (seen.has(member.field)) this.clashes.add(member.field);
      member.isRepeated ||= seen.has(member.field) && keys.indexOf(key) < at;
      seen.set(member.field, key);
      member.add(values[at] ?? null, depth + 1);
    }
  }

  private memberFor(key: string): Values | undefined {
    const known = this.anyMember ?? this.members.get(key);
    if (known) return known;
    if (this.members.size === this.maxMembers) return undefined;
    if (this.maxMembers === undefined && this.members.size === MAX_STRUCT_FIELDS) return this.asMap();
    const member = new Values(columnFor(key));
    this.members.set(key, member);
    return member;
  }

  private asMap(): Values {
    this.anyMember ??= Values.merged(this.members.values());
    this.members.clear();
    return this.anyMember;
  }

  private absorb(other: Values): void {
    this.count += other.count;
    this.noteKind(other.kind);
    this.whole = Math.max(this.whole, other.whole);
    this.scale = Math.max(this.scale, other.scale);
    this.hasTwoSpellings ||= other.hasTwoSpellings;
    this.hasLocalTimes ||= other.hasLocalTimes;
    this.first ??= other.first;
    this.varies ||= other.varies || (other.first !== undefined && other.first !== this.first);
    this.readings = this.readings.filter((reading) => other.readings.includes(reading));
    for (const field of other.clashes) this.clashes.add(field);
    if (other.items) (this.items ??= new Values()).absorb(other.items);
    if (other.anyMember) this.asMap().absorb(other.anyMember);
    for (const [key, member] of other.members) this.memberFor(key)?.absorb(member);
  }
}
