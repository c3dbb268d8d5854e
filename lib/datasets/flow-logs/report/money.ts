import type { Answer, Exhibit, Section } from '../../../report/model';
import { bars, others, total } from '../../../report/rows';
import { exhibit, section, type Ask } from '../../../report/section';
import { MIN_MONTHLY_USD, aMonth, billOf, bytesOf, type Bill } from './bill';
import { BREAKDOWNS, type Breakdown } from './breakdowns';
import { duration } from './coverage';
import { hostName } from './names';

/** Less than this misses most of a day's ups and downs. */
const MIN_HOURS = 12;

export async function money(ask: Ask): Promise<Section> {
  const title = 'Where network money goes';
  const bill = await billOf(ask);
  if (bill === undefined) return section(title, []);
  const { hours } = bill;
  const isShort = hours < MIN_HOURS && bill.totalUsd >= MIN_MONTHLY_USD;

  return section(title, [
    ...BREAKDOWNS.map((breakdown) => chargeExhibit(ask, breakdown, bill)),
    idleExhibit(ask, hours),
    exhibit(isShort ? ask('logged_hours') : Promise.resolve(undefined), () => ({
      title: 'Hours with logs',
      caption: 'Monthly figures are scaled from the time that these cover.',
      isWide: true,
      finding: {
        level: 'check',
        total: hours,
        headline: `The logs cover ${duration(hours)} at most, which says little about a month`,
        detail:
          'Every monthly figure here is scaled from them. Report on a whole day or more before you act on one.',
      },
    })),
  ]);
}

function chargeExhibit(ask: Ask, breakdown: Breakdown, bill: Bill): Promise<Exhibit | undefined> {
  const { query, charge, title, caption, tone = 'second' } = breakdown;
  const ofCharge = (answer: Answer | undefined): Answer | undefined =>
    answer?.columns.includes('charge')
      ? { ...answer, id: `${answer.id}.${charge}`, rows: answer.rows.filter((row) => row.charge === charge) }
      : answer;
  return exhibit(ask(query).then(ofCharge), ({ rows }, first) => {
    const usd = breakdown.usd?.total(rows, bill) ?? bill.usd(charge);
    const points = rows
      .filter((row) => bytesOf(row) > 0)
      .map((row) => ({
        x: breakdown.name(row),
        y: breakdown.usd?.of(row, bill) ?? bill.usd(charge, bytesOf(row)),
      }));
    const finding = usd < MIN_MONTHLY_USD ? undefined : breakdown.finding?.(first, bill, rows);
    return {
      title,
      caption: `${caption} In all, ${aMonth(usd)}, ${bill.rate}.`,
      chart: bars('usd', [{ name: 'A month', tone }], points, 5),
      finding: finding && { ...finding, total: usd },
    };
  });
}

function idleExhibit(ask: Ask, hours: number): Promise<Exhibit | undefined> {
  return exhibit(ask('idle_gateways'), (answer, first) => ({
    title: 'Idle gateways and endpoints',
    caption: 'They are charged by the hour, and sent nothing in the period.',
    isWide: true,
    finding: {
      level: 'save',
      total: total(answer.rows, 'monthly_usd'),
      savings: [
        { change: 'Delete idle gateways and endpoints', monthlyUsd: total(answer.rows, 'monthly_usd') },
      ],
      headline: `Deleting idle gateways and endpoints would save ${aMonth(total(answer.rows, 'monthly_usd'))}`,
      detail: `${hostName(first, 'id', 'name')} sent nothing in ${duration(hours)}. First make sure that no rare job or failover needs it.${others(answer, 'idle resource')}`,
    },
  }));
}
