import { byteSize } from '../../../core/words';
import { HOURS } from '../../../cost/prices';
import type { Row } from '../../../report/model';
import { amount, total } from '../../../report/rows';
import type { Ask } from '../../../report/section';
import { UNITS } from '../../../report/units';
import { coveredHours, duration } from './coverage';

/** In USD a month. Less is not worth a finding. */
export const MIN_MONTHLY_USD = 1;

export const bytesOf = (row: Row): number =>
  amount(row, 'bytes') + amount(row, 'bytes_out') + amount(row, 'bytes_in');

/** The rows of `network_costs`, scaled to a month from the time that the logs cover. */
export class Bill {
  constructor(
    readonly rows: readonly Row[],
    readonly hours: number,
  ) {}

  monthly(figure: number): number {
    return (figure * HOURS) / this.hours;
  }

  /** The monthly cost of a charge, or of some of its bytes. Other queries round to cents, too coarse to scale up. */
  usd(charge: string, bytes?: number): number {
    const row = this.rows.find((candidate) => candidate.charge === charge) ?? {};
    const share = bytes === undefined ? 1 : bytes / Math.max(amount(row, 'bytes'), 1);
    return this.monthly(amount(row, 'estimated_usd')) * share;
  }

  get totalUsd(): number {
    return this.monthly(total(this.rows, 'estimated_usd'));
  }

  volume(row: Row): string {
    return `${byteSize(Math.round(this.monthly(bytesOf(row))))} a month`;
  }

  get rate(): string {
    return `at the rate of ${duration(this.hours)} of logs`;
  }
}

/** Undefined if the logs cover no time. */
export async function billOf(ask: Ask): Promise<Bill | undefined> {
  const [logged, costs] = await Promise.all([ask('logged_hours'), ask('network_costs')]);
  const hours = coveredHours(logged?.rows ?? []);
  return hours > 0 ? new Bill(costs?.rows ?? [], hours) : undefined;
}

export const aMonth = (usd: number): string => `about ${UNITS.usd(usd)} a month`;
