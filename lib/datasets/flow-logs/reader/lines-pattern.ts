import type { FlowLogField } from '../fields';
import { digits, valueOrDash } from './values';

/** The fields that decide a row's folder and file, and the name of each one's group in a match. */
const PLACING: Partial<Record<FlowLogField, string>> = {
  'account-id': 'account',
  region: 'region',
  start: 'start',
  end: 'end',
};

/** Only Outposts, Local Zones, Wavelength and VPC-wide controls set these. A line is plain if it has none of them. */
export const SELDOM_SET: readonly FlowLogField[] = ['sublocation-type', 'sublocation-id', 'reject-reason'];

/** The engine keeps a stack for all the lines of a match. */
const MAX_LINES = 200;

/**
 * Matches, at `lastIndex`, a line as AWS writes it and those after it that plainly belong in the same file: they have its
 * account and region, and its time but for the last two digits. A hundred seconds never straddle two files.
 * The groups have the first line's values. A match for many lines is about twice as fast as one for each.
 *
 * @param unset The fields that have to be a dash.
 */
export function linesPattern(fields: readonly FlowLogField[], unset: readonly FlowLogField[] = []): RegExp {
  const time = fields.includes('end') ? 'end' : 'start';
  const anyValue = (field: FlowLogField): string => (unset.includes(field) ? '-' : valueOrDash(field));
  const inFirstLine = (field: FlowLogField): string => {
    const group = PLACING[field];
    if (field === time) return `(?<${time}>(?<hundreds>[1-9]\\d{7})\\d\\d|${anyValue(field)})`;
    return group === undefined ? anyValue(field) : `(?<${group}>${anyValue(field)})`;
  };
  const inLaterLine = (field: FlowLogField): string => {
    // A group that took no part matches the empty text, so the length is checked too.
    if (field === time) return `(?=${digits(10)})\\k<hundreds>\\d\\d`;
    return field === 'account-id' || field === 'region' ? `\\k<${PLACING[field] ?? ''}>` : anyValue(field);
  };
  const first = fields.map(inFirstLine).join(' ');
  const later = fields.map(inLaterLine).join(' ');
  return new RegExp(`${first}\\n(?:${later}\\n){0,${MAX_LINES - 1}}`, 'y');
}
