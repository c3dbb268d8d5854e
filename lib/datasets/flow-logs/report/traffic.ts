import { describeGap } from '../../../backends/rollup-coverage';
import { byteSize, counted, grouped } from '../../../core/words';
import type { Answer, Section } from '../../../report/model';
import { amount, bars, highest, hourOf, label, total } from '../../../report/rows';
import { exhibit, section, type Ask } from '../../../report/section';
import { minute } from '../../../report/units';
import { hostName } from './names';

/** What the report cannot tell of a record that lacks a field. */
const WITHOUT: Readonly<Record<string, readonly string[]>> = {
  'tcp-flags': ['open ports'],
  'flow-direction': ['open ports', 'cross-zone costs'],
  'pkt-srcaddr': ['NAT costs', 'egress costs'],
  'az-id': ['cross-zone costs'],
};

const anyOf = (words: readonly string[]): string =>
  new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(new Set(words));

function withoutStored(answer: Answer | undefined): Answer | undefined {
  return answer && { ...answer, rows: answer.rows.filter(({ state }) => state !== 'stored') };
}

export async function traffic(ask: Ask): Promise<Section> {
  const lacking = ask('missing_fields');
  const fields = (await lacking)?.rows.map((row) => label(row, 'field')) ?? [];
  const counting = fields.includes('pkt-srcaddr')
    ? 'though what passes a gateway that no inventory names may count twice'
    : 'with each flow counted once';
  return section('Traffic', [
    exhibit(ask('traffic_by_hour'), ({ rows }, first) => {
      const peak = highest(rows, (row) => amount(row, 'bytes')) ?? first;
      return {
        title: 'Traffic over time',
        caption: `${byteSize(total(rows, 'bytes'))} in all, ${counting}. The busiest hour began at ${minute(hourOf(peak))} UTC and had ${byteSize(amount(peak, 'bytes'))}.`,
        chart: {
          kind: 'hours',
          unit: 'bytes',
          series: [{ name: 'Traffic', tone: 'main' }],
          points: rows.map((row) => ({ x: hourOf(row), y: amount(row, 'bytes') })),
        },
      };
    }),
    exhibit(ask('top_talkers'), ({ rows }) => ({
      title: 'Top talkers',
      caption: 'The addresses that sent the most.',
      chart: bars(
        'bytes',
        [{ name: 'Sent', tone: 'main' }],
        rows.map((row) => ({
          x: hostName(row, 'src_ip', 'name'),
          y: amount(row, 'bytes'),
        })),
        6,
      ),
    })),
    exhibit(lacking, (_, first) => ({
      title: 'Missing fields',
      caption: 'Fields that some records lack, and the saved queries that pass over those records.',
      isWide: true,
      finding: {
        level: 'check',
        total: fields.length,
        headline: `${grouped(amount(first, 'records_without'))} of ${counted(amount(first, 'records'), 'record')} could not be fully checked`,
        detail: `Records without ${anyOf(fields)} may be missing from ${anyOf(fields.flatMap((field) => WITHOUT[field] ?? []))}. Add those fields to the flow log's format.`,
      },
    })),
    exhibit(ask('rollup_coverage').then(withoutStored), ({ rows }) => ({
      title: 'Hours that are not rolled up',
      caption: 'Traffic and costs are read from stored hours, and these are missing or out of date.',
      isWide: true,
      finding: {
        level: 'act',
        headline: 'Traffic and costs may be too low: the rollups are not complete',
        detail: rows.map((row) => describeGap('The rollup', row)).join(' '),
      },
    })),
    exhibit(ask('logging_gaps'), ({ rows, isCut }) => ({
      title: 'Gaps in the logs',
      caption: 'Interfaces for which AWS skipped records.',
      isWide: true,
      finding: {
        level: 'check',
        total: rows.length,
        headline: `The logs of ${isCut ? 'at least ' : ''}${counted(rows.length, 'interface')} have gaps`,
        detail: `AWS skipped records in ${counted(total(rows, 'skipped_intervals'), 'interval')}, so traffic and costs are too low for those times.`,
      },
    })),
  ]);
}
