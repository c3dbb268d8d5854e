import type { NameRule } from '../../core/names';

export const OFF_HOURS_MODES = ['single-instance', 'scale-down', 'terminate'] as const;
export type OffHoursMode = (typeof OFF_HOURS_MODES)[number];

export const WEEKDAYS = ['MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT', 'SUN'] as const;
export type Weekday = (typeof WEEKDAYS)[number];

/** What becomes of an environment outside working hours. */
export interface OffHoursRule {
  /** How the environment is stopped. */
  readonly mode: OffHoursMode;

  /**
   * For `scale-down`: how many instances are left.
   *
   * @default 0
   */
  readonly instances?: number;
}

/** A rule for every environment that has a tag. */
export interface TaggedOffHoursRule extends OffHoursRule {
  /** How the environments are stopped. */
  readonly mode: Exclude<OffHoursMode, 'terminate'>;
  /** The tag's key. */
  readonly key: string;
  /** The tag's value. */
  readonly value: string;
}

/** What the function is bundled with, and what the cost estimate reads. */
export interface OffHoursPlan {
  readonly environments: Readonly<Record<string, OffHoursRule>>;
  readonly tagged?: TaggedOffHoursRule;
  readonly dryRun: boolean;
}

export const OPT_OUT_TAG = { key: 'flowlake:off-hours', value: 'skip' };

export const OFF_HOURS_METRICS = ['RestoreFailures', 'StopFailures', 'Skipped'] as const;
export type OffHoursMetric = (typeof OFF_HOURS_METRICS)[number];

/** How far apart the runs are that carry on what an evening or a morning began. */
export const RETRY_MINUTES = 10;

/** The function's timeout. */
export const RUN_MINUTES = 5;

export const ENVIRONMENT_NAME: NameRule = {
  pattern: /^[a-zA-Z0-9][a-zA-Z0-9-]{2,38}[a-zA-Z0-9]$/,
  expected: 'the name of a Beanstalk environment: 4 to 40 letters, digits and inner hyphens',
};

export const TIME_OF_DAY: NameRule = {
  pattern: /^([01]\d|2[0-3]):[0-5]\d$/,
  expected: 'a time of day such as 07:30',
};

/** Whether this is an IANA name. Newer versions of Node also take an offset, which Scheduler does not. */
export function isTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone });
    return /^[A-Z]/.test(timeZone);
  } catch {
    return false;
  }
}
