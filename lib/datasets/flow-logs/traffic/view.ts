import { padded } from '../../../checks/contract/table-rules';
import { identifier, literal, qualified } from '../../../core/quoting';
import { fillSql } from '../../../core/sql-files';
import type { Column, ViewDefinition } from '../../../core/table';
import { trinoType } from '../../../core/types';
import type { Prices } from '../../../cost/prices';
import { fieldInfo, type FlowLogField } from '../fields';
import { ADDRESS_COLUMNS, INVENTORY_COLUMNS } from '../inventory/table';
import {
  HOUR_IN_DAY,
  PRIVATE_ADDRESS,
  columnOrNull,
  fieldSource,
  hourText,
  partitionColumns,
  protocolName,
  type FlowLogTable,
} from '../view';
import { addressBookParts, type AddressBook } from './address-book';
import { DESCRIBING_COLUMNS, HOUR_COLUMNS, TRAFFIC_COLUMNS } from './columns';
import { countingParts, trafficSql } from './counting';

export const TRAFFIC = 'traffic';

/** What the view `traffic` is made from. */
export interface TrafficSources extends AddressBook {
  readonly name: string;
  readonly database: string;
  readonly table: FlowLogTable;
  readonly fields: readonly FlowLogField[];
  /** Absent for flow logs that come through a stream. */
  readonly inventory?: { readonly table: string; readonly addresses: string };
  readonly prices: Prices;
  /** The view of the domains that addresses stood for, if the lake has DNS logs. */
  readonly answers?: string;
}

/** Each charge, and the column of sql/traffic/charges.sql that has its rate. */
const CHARGES = {
  nat_processing: 'nat_rate',
  cross_zone: 'zone_rate',
  public_address: 'public_rate',
  cross_region: 'region_rate',
  internet_egress: 'internet_rate',
  endpoint_processing: 'endpoint_rate',
  transit_gateway_processing: 'transit_rate',
  firewall_processing: 'firewall_rate',
  firewall_nat_waiver: 'waiver_rate',
  appliance_endpoint_processing: 'appliance_rate',
};

/** The fields that the view reads. */
// prettier-ignore
const NUMBERS: readonly FlowLogField[] = [
  'version', 'srcport', 'dstport', 'protocol', 'tcp-flags', 'traffic-path', 'bytes', 'packets', 'start', 'end',
];

/** These are not read from neighbouring hours. */
const OF_OWN_HOUR: readonly FlowLogField[] = ['packets', 'start'];

// prettier-ignore
const TEXTS: readonly FlowLogField[] = [
  'interface-id', 'srcaddr', 'dstaddr', 'pkt-srcaddr', 'pkt-dstaddr', 'flow-direction', 'action',
  'account-id', 'region', 'vpc-id', 'subnet-id', 'az-id', 'instance-id', 'resource-id', 'interface-type',
  'pkt-src-aws-service', 'pkt-dst-aws-service', 'next-hop-interface-id', 'next-hop-az-id', 'next-hop-interface-type',
  'ecs-service-name', 'eks-pod-namespace', 'eks-pod-name', 'eks-label-app', 'eks-label-app-kubernetes-io-name',
];

const ENDS = {
  src: { direction: 'egress', serves_if: '0', nat_client_if: 'out' },
  dst: { direction: 'ingress', serves_if: '1', nat_client_if: 'in' },
};

/** The model of traffic: each byte once, between its true endpoints, with names and charges. */
export function trafficView(sources: TrafficSources): ViewDefinition {
  const { name, database, table, fields, inventory, prices, answers } = sources;
  const rates = Object.values(CHARGES);
  const parts = {
    ...countingParts(HOUR_COLUMNS),
    ...Object.fromEntries(
      ['hours', 'records', 'measures', 'cleaned', 'lookups', 'facts', 'paths', 'charges'].map((step) => [
        step,
        trafficSql(step),
      ]),
    ),
    ...neighbourParts(table),
    ...addressBookParts(sources),
    ...priceParts(prices),
    ...recordParts(database, table),
    inventory: inventory ? qualified(database, inventory.table) : noRowsOf(INVENTORY_COLUMNS),
    addresses: inventory ? qualified(database, inventory.addresses) : noRowsOf(ADDRESS_COLUMNS),
    protocol_name: protocolName(),
    merges_clients: 'true',
    logs_services: String(fields.includes('pkt-dst-aws-service')),
    private_address: literal(PRIVATE_ADDRESS),
    managed_ports: '1433, 1521, 2049, 3306, 5432, 5439, 6379, 11211, 27017',
    free_balancers: "'application_load_balancer', 'classic_load_balancer'",
    described: DESCRIBING_COLUMNS.map((column) => column.name).join(', '),
    rates: rates.join(', '),
    total_rate: rates.map((rate) => `coalesce(${rate}, 0e0)`).join(' + '),
    charges_with_rates: Object.entries(CHARGES)
      .map(([charge, rate]) => `if(${rate} IS NOT NULL, ${literal(charge)})`)
      .join(', '),
  };
  const sql = fillSql(trafficSql('view'), { ...parts, ...endParts(parts) });
  return {
    name,
    description:
      'Flow logs counted once: a row for each hour, pair of endpoints, service port, outcome and path',
    table: table.name,
    hoursAround: 1,
    columns: TRAFFIC_COLUMNS,
    sql: answers === undefined ? sql : withDomains(sql, qualified(database, answers)),
  };
}

const FROM_ANSWERS: Partial<Record<string, string>> = {
  domain: 'coalesce(own.domain, other.domain) AS domain',
  domain_source:
    "CASE WHEN own.domain IS NOT NULL THEN 'sender' WHEN other.domain IS NOT NULL THEN 'other_host' END AS domain_source",
};

function withDomains(traffic: string, answers: string): string {
  const columns = TRAFFIC_COLUMNS.map(({ name }) => FROM_ANSWERS[name] ?? `t.${name}`).join(',\n');
  return fillSql(trafficSql('domains'), { traffic, answers, columns });
}

function recordParts(database: string, table: FlowLogTable): Record<string, string> {
  const columnOf = (field: FlowLogField): string => identifier(fieldInfo(field).column);
  const texts = TEXTS.map(columnOf).join(', ');
  const numbers = NUMBERS.map(columnOf).join(', ');
  const evidence = NUMBERS.map((field) => (OF_OWN_HOUR.includes(field) ? 'NULL' : columnOf(field))).join(
    ', ',
  );
  const keys = table.partitionKeys.map((key) => key.name).join(', ');
  const columns = [...NUMBERS, ...TEXTS].map((field) => columnOrNull(table, field)).join(', ');
  const hourNumber = isHourly(table) ? '' : `${HOUR_IN_DAY} AS hour_number, `;
  return {
    // Written out for each branch: DuckDB prunes no text files through a WITH query that is read several times.
    logged: `(SELECT ${partitionColumns(table)}, ${hourNumber}${numbers}, ${texts}\n  FROM (SELECT ${keys}, ${columns} FROM ${fieldSource(database, table)}))`,
    fields: `aws_account_id, aws_region,\n  ${numbers},\n  ${texts}`,
    evidence: `aws_account_id, aws_region,\n  ${evidence},\n  ${texts}`,
    details: `aws_account_id, aws_region, traffic_path, ${texts}`,
    without_dashes: TEXTS.map(columnOf)
      .map((column) => `nullif(${column}, '-') AS ${column}`)
      .join(',\n'),
  };
}

/** The files of sql/traffic/end, each once for the source and once for the destination. */
function endParts(shared: Readonly<Record<string, string>>): Record<string, string> {
  const entries = Object.entries(ENDS).flatMap(([end, { direction, ...own }]) => {
    const isEnd = `direction = '${direction}' AND (forwarder_rank IS NULL OR side = 'far')`;
    return ['parsed', 'ranged', 'join', 'listed', 'logged', 'known'].map((step) => {
      const sql = fillSql(trafficSql(`end/${step}`), { ...shared, ...own, end, is_end: isEnd });
      return [`${end}_${step}`, sql] as const;
    });
  });
  return Object.fromEntries(entries);
}

const isHourly = (table: FlowLogTable): boolean => table.partitionKeys.some(({ name }) => name === 'hour');

function neighbourParts(table: FlowLogTable): Record<string, string> {
  const hours = padded(0, 23);
  // DuckDB prunes files only by expressions that cannot fail, and a cast to a number could.
  const shifted = (from: readonly string[], to: readonly string[]): string =>
    `CASE ${from.map((hour, index) => `WHEN hour = '${hour}' THEN '${to[index] ?? ''}'`).join(' ')} END`;
  const ofFolders = {
    next_hour: shifted(hours.slice(0, -1), hours.slice(1)),
    previous_hour: shifted(hours.slice(1), hours.slice(0, -1)),
    hour_number: 'try_cast(hour AS integer)',
    hour_key: 'hour',
    first_hour: "'00'",
    last_hour: "'23'",
  };
  // Without hourly folders there is nothing to prune, and each record's hour is worked out, which is faster as a number.
  const ofRecords = {
    next_hour: hourText('hour_number + 1'),
    previous_hour: hourText('hour_number - 1'),
    hour_number: 'hour_number',
    hour_key: 'hour_number',
    first_hour: '0',
    last_hour: '23',
  };
  return {
    ...(isHourly(table) ? ofFolders : ofRecords),
    // Two interfaces close their windows up to ten minutes apart, and their times may be a minute off.
    // A handshake counts for as long as its connection is open.
    bears_on_next: '("end" % 3600 >= 2880 OR tcp_flags IN (2, 18))',
    // A record that came late stands in the folder of the hour after its own.
    bears_on_previous: '("end" % 3600 < 720 OR "end" % 86400 / 3600 <> {{hour_number}})',
  };
}

/** The prices that the SQL files name. */
export function priceParts(prices: Prices): Record<string, string> {
  const double = (price: number): string => `(${price.toExponential()})`;
  return {
    nat_price: double(prices.natGatewayPerGb),
    zone_price: double(prices.crossZonePerGbEachEnd),
    region_price: double(prices.crossRegionPerGb),
    near_region_price: double(prices.virginiaOhioPerGb),
    internet_price: double(prices.internetEgressPerGb),
    endpoint_price: double(prices.interfaceEndpointPerGb),
    transit_price: double(prices.transitGatewayPerGb),
    firewall_price: double(prices.networkFirewallPerGb),
    appliance_price: double(prices.gatewayLoadBalancerEndpointPerGb),
    nat_hourly_price: double(prices.natGatewayPerHour),
    endpoint_hourly_price: double(prices.interfaceEndpointPerHour),
  };
}

function noRowsOf(columns: readonly Column[]): string {
  const nulls = columns.map(({ name, type }) => `CAST(NULL AS ${trinoType(type)}) AS ${name}`);
  return `(SELECT ${nulls.join(', ')} WHERE false)`;
}
