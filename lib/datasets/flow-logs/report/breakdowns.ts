import type { Exhibit, Row, Tone } from '../../../report/model';
import { amount, label, total } from '../../../report/rows';
import { UNITS } from '../../../report/units';
import { MIN_MONTHLY_USD, aMonth, bytesOf, type Bill } from './bill';
import { hostName } from './names';

const serviceOf = (row: Row): string => (row.service === 'S3' ? 'S3' : 'DynamoDB');

function savingOf(row: Row, bill: Bill): number {
  return (
    (bill.monthly(amount(row, 'usd_of_all_sources')) * bytesOf(row)) /
    Math.max(amount(row, 'bytes_of_all_sources'), 1)
  );
}

/** The first row of each service. Each row repeats its service's total, so only these may be summed. */
function largestSources(rows: readonly Row[]): Row[] {
  return ['S3', 'DYNAMODB']
    .map((service) => rows.find((row) => row.service === service))
    .filter((row) => row !== undefined);
}

function savingOfServices(sources: readonly Row[], bill: Bill): number {
  return bill.monthly(total(sources, 'usd_of_all_sources'));
}

function gatewayEndpoints(rows: readonly Row[], bill: Bill): Exhibit['finding'] {
  const sources = largestSources(rows).filter((row) => savingOfServices([row], bill) >= MIN_MONTHLY_USD);
  if (sources.length === 0) return undefined;
  const endpoints = sources.length === 1 ? 'A gateway endpoint' : 'Gateway endpoints';
  const examples = sources.map(
    (row) =>
      `${hostName(row, 'source_ip', 'name')} exchanges ${bill.volume(row)} with ${serviceOf(row)} through NAT` +
      `${row.nat_az_id ? ` in ${label(row, 'nat_az_id')}` : ''}: ${UNITS.usd(savingOf(row, bill))}.`,
  );
  return {
    level: 'save',
    savings: sources.map((row) => ({
      change: `Add a gateway endpoint for ${serviceOf(row)}`,
      monthlyUsd: savingOfServices([row], bill),
    })),
    headline: `${endpoints} for ${sources.map(serviceOf).join(' and ')} would save ${aMonth(savingOfServices(sources, bill))}`,
    detail: `${examples.join(' ')} That is free with a gateway endpoint, which serves its own region.`,
  };
}

/** A charge that has no saved query of its own. */
function byPair(charge: string, title: string, change: string, remedy: string): Breakdown {
  return {
    query: 'costs_by_pair',
    charge,
    title,
    caption: 'By pair.',
    name: (row) => `${label(row, 'name')} ↔ ${label(row, 'peer')}`,
    finding: (first, bill) => ({
      level: 'save',
      savings: [{ change, monthlyUsd: bill.usd(charge) }],
      headline: `${title} cost ${aMonth(bill.usd(charge))}`,
      detail: `${label(first, 'name')} exchanges ${bill.volume(first)} with ${label(first, 'peer')}: ${UNITS.usd(bill.usd(charge, bytesOf(first)))}. ${remedy}`,
    }),
  };
}

function byDomain(charge: string, title: string): Breakdown {
  return {
    query: 'costs_by_domain',
    charge,
    title,
    caption: 'By the name that was looked up.',
    name: (row) => String(row.domain ?? 'No lookup seen'),
  };
}

/** One charge by its sources. */
export interface Breakdown {
  readonly query: string;
  readonly charge: string;
  readonly title: string;
  readonly caption: string;
  readonly tone?: Tone;
  name(row: Row): string;
  /** For a query that is not of just this charge: the monthly cost of one row, and of all that there are. */
  readonly usd?: { of(row: Row, bill: Bill): number; total(rows: readonly Row[], bill: Bill): number };
  finding?(first: Row, bill: Bill, rows: readonly Row[]): Exhibit['finding'];
}

export const BREAKDOWNS: readonly Breakdown[] = [
  {
    query: 'nat_gateway_usage',
    charge: 'nat_processing',
    title: 'NAT gateway processing',
    caption: 'By private source.',
    name: (row) => hostName(row, 'source_ip', 'name'),
    finding: (first, bill) => ({
      level: 'note',
      headline: `NAT gateways cost ${aMonth(bill.usd('nat_processing'))} for processing`,
      detail:
        `${hostName(first, 'source_ip', 'name')} passes the most through them: ${bill.volume(first)}. ` +
        `Routing that past NAT, by gateway endpoints or IPv6, would save up to ${UNITS.usd(bill.usd('nat_processing', bytesOf(first)))}.`,
    }),
  },
  {
    query: 'gateway_endpoint_savings',
    charge: 'nat_processing',
    title: 'What gateway endpoints would save',
    caption: 'The charges for reaching S3 and DynamoDB through NAT.',
    tone: 'good',
    name: (row) => `${hostName(row, 'source_ip', 'name')} ↔ ${serviceOf(row)}`,
    usd: { of: savingOf, total: (rows, bill) => savingOfServices(largestSources(rows), bill) },
    finding: (_, bill, rows) => gatewayEndpoints(rows, bill),
  },
  {
    query: 'cross_zone_traffic',
    charge: 'cross_zone',
    title: 'Between Availability Zones',
    caption: 'By sender and receiver.',
    name: (row) =>
      `${label(row, row.src_name ? 'src_name' : 'src_ip')} → ${label(row, row.dst_name ? 'dst_name' : 'dst_ip')}`,
    finding: (first, bill) => ({
      level: 'save',
      savings: [{ change: 'Keep traffic within its zone', monthlyUsd: bill.usd('cross_zone') }],
      headline: `Traffic between zones costs ${aMonth(bill.usd('cross_zone'))}`,
      detail:
        `${hostName(first, 'src_ip', 'src_name')} in ${label(first, 'src_az_id')} sends ${bill.volume(first)} to ` +
        `${hostName(first, 'dst_ip', 'dst_name')} in ${label(first, 'dst_az_id')}. ` +
        `${first.via === 'nat_gateway' ? 'A NAT gateway in each zone' : 'Keeping the two in one zone'} ` +
        `would save ${aMonth(bill.usd('cross_zone', bytesOf(first)))} on that alone.`,
    }),
  },
  {
    query: 'internet_egress',
    charge: 'internet_egress',
    title: 'Out to the internet',
    caption: 'By source.',
    name: (row) => `${hostName(row, 'src_ip', 'name')} · ${label(row, 'route')}`,
    finding: (first, bill) => ({
      level: 'note',
      headline: `Traffic to the internet costs ${aMonth(bill.usd('internet_egress'))}`,
      detail:
        `${hostName(first, 'src_ip', 'name')} sends the most: ${bill.volume(first)}, through the ${label(first, 'route')}. ` +
        `Each tenth of it that is compressed or cached away saves ${aMonth(bill.usd('internet_egress', bytesOf(first)) / 10)}.`,
    }),
  },
  byDomain('nat_processing', 'NAT gateway processing by domain'),
  byDomain('internet_egress', 'Out to the internet by domain'),
  byPair(
    'transit_gateway_processing',
    'Transit gateways',
    'Route past the transit gateways',
    'VPC peering, or a gateway in the VPC itself, has no such charge.',
  ),
  byPair(
    'public_address',
    'Public addresses of your own',
    'Use private addresses between your own hosts',
    'Using the private address would save it.',
  ),
  byPair(
    'cross_region',
    'Other regions',
    'Keep data within its region',
    'Keeping the data in one region would save it.',
  ),
];
