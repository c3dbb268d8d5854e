// Security Lake keeps VPC flow logs as OCSF's network activity. This undoes the mapping that the OCSF project publishes for them.
import { JsonNumber, JsonObject, type Json } from '../../../rows/json';
import { valueAt } from '../../../rows/normaliser';
import type { FlowLogField } from '../fields';

/** What tells such a record, or such a Parquet file. */
export const OCSF_KEYS = ['src_endpoint', 'dst_endpoint', 'traffic'];

/** Each field's paths, of which the first with a value counts. Versions of OCSF differ. */
const PATHS: Readonly<Partial<Record<FlowLogField, readonly string[]>>> = {
  version: ['metadata.product.version'],
  'account-id': ['cloud.account.uid', 'cloud.account_uid'],
  region: ['cloud.region'],
  'az-id': ['cloud.zone'],
  srcport: ['src_endpoint.port'],
  dstport: ['dst_endpoint.port'],
  'pkt-srcaddr': ['src_endpoint.ip'],
  'pkt-dstaddr': ['dst_endpoint.ip'],
  'pkt-src-aws-service': ['src_endpoint.svc_name'],
  'pkt-dst-aws-service': ['dst_endpoint.svc_name'],
  // The logging interface stands with the source on its way out, and with the destination on its way in.
  'interface-id': ['src_endpoint.interface_uid', 'dst_endpoint.interface_uid'],
  'instance-id': ['src_endpoint.instance_uid', 'dst_endpoint.instance_uid'],
  'subnet-id': ['src_endpoint.subnet_uid', 'dst_endpoint.subnet_uid'],
  'vpc-id': ['src_endpoint.vpc_uid', 'dst_endpoint.vpc_uid'],
  protocol: ['connection_info.protocol_num'],
  'tcp-flags': ['connection_info.tcp_flags'],
  type: ['connection_info.protocol_ver'],
  packets: ['traffic.packets'],
  bytes: ['traffic.bytes'],
  start: ['start_time', 'start_time_dt', 'time'],
  end: ['end_time', 'end_time_dt'],
  'log-status': ['status_code'],
};

const ACTIONS = new Map([
  ['Allowed', 'ACCEPT'],
  ['Denied', 'REJECT'],
  ['Blocked', 'REJECT'],
]);
const DIRECTIONS = new Map([
  ['Inbound', 'ingress'],
  ['Outbound', 'egress'],
]);

/** OCSF's boundaries 4 to 11 are the traffic paths 1 to 8. */
const BOUNDARIES = new Map(Array.from({ length: 8 }, (_, index) => [String(index + 4), String(index + 1)]));

const SPLIT = Object.entries(PATHS).map(([field, paths]) => ({
  field,
  paths: paths.map((path) => path.split('.')),
}));

export function isOcsf({ keys }: JsonObject): boolean {
  return keys.includes('class_uid') && keys.some((key) => OCSF_KEYS.includes(key));
}

/** The record with the names and values of flow logs. */
export function fromOcsf(record: JsonObject): JsonObject {
  const at = (...path: string[]): Json => valueAt(record, path) ?? null;
  const translated = (words: ReadonlyMap<string, string>, value: Json): Json =>
    words.get(value instanceof JsonNumber ? value.text : typeof value === 'string' ? value : '') ?? null;
  const fields = new JsonObject();
  for (const { field, paths } of SPLIT)
    fields.add(
      field,
      paths.map((path) => at(...path)).find((value) => value !== null && value !== '-') ?? null,
    );
  // An interface's own address is listed only where it is not the packet's.
  for (const end of ['src', 'dst']) {
    const endpoint = `${end}_endpoint`;
    const intermediate = at(endpoint, 'intermediate_ips');
    const interfaceAddress = Array.isArray(intermediate) ? intermediate[0] : intermediate;
    fields.add(`${end}addr`, interfaceAddress ?? at(endpoint, 'ip'));
  }
  fields
    .add('action', translated(ACTIONS, at('action')) ?? translated(ACTIONS, at('disposition')))
    .add('flow-direction', translated(DIRECTIONS, at('connection_info', 'direction')))
    .add('traffic-path', translated(BOUNDARIES, at('connection_info', 'boundary_id')));

  const unmapped = at('unmapped');
  if (unmapped instanceof JsonObject)
    for (const [index, key] of unmapped.keys.entries())
      if (!fields.keys.includes(key.replaceAll('_', '-'))) fields.add(key, unmapped.values[index] ?? null);
  return fields;
}
