import { join } from 'node:path';
import { identifier, literal, qualified } from '../../core/quoting';
import { fillSql, readSql } from '../../core/sql-files';
import type { Column, TableDefinition, ViewDefinition } from '../../core/table';
import { trinoType } from '../../core/types';
import { FIELDS, KIND_NAMES, fieldInfo, type FlowLogField, type FlowLogKind } from './fields';
import { fieldColumn, type LoggedFlows } from './table';

export const VIEW_NAMES: Readonly<Record<FlowLogKind, string>> = { vpc: 'flows', tgw: 'tgw_flows' };

const DERIVED: readonly Column[] = [
  { name: 'start_time', type: 'timestamp', comment: 'First packet of the interval, in UTC' },
  { name: 'end_time', type: 'timestamp', comment: 'Last packet of the interval, in UTC' },
  { name: 'src_ip', type: 'string', comment: 'The true source, also behind NAT or a secondary address' },
  { name: 'dst_ip', type: 'string', comment: 'The true destination, also behind NAT or a secondary address' },
  { name: 'src_is_public', type: 'boolean', comment: 'Whether src_ip lies outside the private ranges' },
  { name: 'dst_is_public', type: 'boolean', comment: 'Whether dst_ip lies outside the private ranges' },
  { name: 'protocol_name', type: 'string', comment: 'TCP, UDP, ICMP and so on; the number for rare ones' },
  { name: 'tcp_flag_names', type: 'string', comment: 'The TCP flags by name, such as FIN,SYN,ACK' },
];

const FOLDER_DAY = "concat(year, '-', month, '-', day)";

const FOLDER_DAY_NUMBER = `date_diff('day', DATE '1970-01-01', try_cast(${FOLDER_DAY} AS date))`;
const SECOND = 'coalesce("end", "start")';

/**
 * A record's hour in a daily folder, from 0 to 23. One that ended at 23:58 may be in the next day's folder, and
 * belongs to that day's first hour.
 */
export const HOUR_IN_DAY = `CASE
  WHEN ${SECOND} / 86400 = ${FOLDER_DAY_NUMBER} THEN ${SECOND} % 86400 / 3600
  WHEN ${SECOND} / 86400 > ${FOLDER_DAY_NUMBER} THEN 23
  ELSE 0
END`;

/** An hour as folders have it. */
export const hourText = (hour: string): string => `lpad(CAST(${hour} AS varchar), 2, '0')`;

/** The view has all of these. Each that is no partition key of its table is worked out as given. */
const PARTITION_COLUMNS = {
  aws_account_id: 'account_id',
  aws_region: 'region',
  year: 'substr(dt, 1, 4)',
  month: 'substr(dt, 6, 2)',
  day: 'substr(dt, 9, 2)',
  dt: FOLDER_DAY,
  hour: hourText(HOUR_IN_DAY),
};

/**
 * RFC 1918, shared (100.64/10), loopback, link-local and multicast addresses, and their IPv6 counterparts.
 * A pattern, because what `contains(cidr, address)` does across address families depends on the engine's version.
 */
export const PRIVATE_ADDRESS =
  '^((0|10|127|22[4-9]|2[3-5][0-9]|169[.]254|192[.]168|172[.](1[6-9]|2[0-9]|3[01])' +
  '|100[.](6[4-9]|[7-9][0-9]|1[01][0-9]|12[0-7]))[.]|f[c-f][0-9a-f]{2}:|::1?$)';

/** A table of flow logs. If its columns are only numbered, `view` gives them their fields' names. */
export interface FlowLogTable extends TableDefinition {
  readonly view?: Pick<ViewDefinition, 'name' | 'columns'>;
}

/** What to select fields from, as SQL. */
export function fieldSource(database: string, table: FlowLogTable): string {
  return qualified(database, (table.view ?? table).name);
}

export function protocolName(): string {
  return readSql(join(__dirname, 'sql', 'protocol-name.sql'));
}

/** The select list for `PARTITION_COLUMNS`. */
export function partitionColumns(table: TableDefinition): string {
  return Object.entries(PARTITION_COLUMNS)
    .map(([name, otherwise]) =>
      table.partitionKeys.some((key) => key.name === name) ? name : `${otherwise} AS ${name}`,
    )
    .join(',\n');
}

/** A field's column, or a typed NULL if the table has none. */
export function columnOrNull(table: FlowLogTable, field: FlowLogField): string {
  const { column, type } = fieldInfo(field);
  const isDeclared = (table.view ?? table).columns.some((declared) => declared.name === column);
  return isDeclared ? identifier(column) : `CAST(NULL AS ${trinoType(type)}) AS ${identifier(column)}`;
}

/** The view over a flow log table. It has the same columns whatever the format, so one query fits all. */
export function flowLogView(
  { kind, database, namePrefix }: LoggedFlows,
  table: FlowLogTable,
): ViewDefinition {
  const cleaned = (field: FlowLogField): string => {
    const { column, type } = fieldInfo(field);
    const name = identifier(column);
    const value = columnOrNull(table, field);
    return type === 'string' && value === name ? `nullif(${name}, '-') AS ${name}` : value;
  };
  const endpoint = (address: string): string =>
    kind === 'vpc' ? `coalesce(pkt_${address}, ${address})` : address;

  return {
    name: namePrefix + VIEW_NAMES[kind],
    description: `The ${KIND_NAMES[kind]} flow logs with timestamps, names, true endpoints, and NULL for "-"`,
    table: table.name,
    columns: [
      ...DERIVED,
      ...FIELDS[kind].map(fieldColumn),
      ...Object.keys(PARTITION_COLUMNS).map((name) => ({ name, type: 'string' })),
    ],
    sql: fillSql(readSql(join(__dirname, 'sql', 'view.sql')), {
      table: fieldSource(database, table),
      fields: [...FIELDS[kind].map(cleaned), ...table.partitionKeys.map((key) => key.name)].join(',\n'),
      columns: FIELDS[kind].map((field) => identifier(fieldInfo(field).column)).join(', '),
      src_ip: endpoint('srcaddr'),
      dst_ip: endpoint('dstaddr'),
      private_address: literal(PRIVATE_ADDRESS),
      protocol_name: protocolName(),
      partitions: partitionColumns(table),
    }),
  };
}
