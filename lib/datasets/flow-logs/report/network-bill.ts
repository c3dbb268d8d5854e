import { byteSize } from '../../../core/words';
import type { Exhibit, Row, Section } from '../../../report/model';
import { bars, label } from '../../../report/rows';
import { exhibit, section, type Ask } from '../../../report/section';
import { aMonth, billOf, bytesOf } from './bill';

const UNKNOWN = 'unknown';

const CHARGES: Partial<Record<string, string>> = {
  nat_processing: 'NAT gateway processing',
  cross_zone: 'Between zones',
  public_address: 'Between own public addresses',
  cross_region: 'Between regions',
  internet_egress: 'Out to the internet',
  endpoint_processing: 'Interface endpoints',
  transit_gateway_processing: 'Transit gateways',
  firewall_processing: 'Network Firewall',
  firewall_nat_waiver: 'NAT charge that the firewall waives',
  appliance_endpoint_processing: 'Gateway Load Balancer endpoints',
};

export async function networkBill(ask: Ask): Promise<Section> {
  const title = 'The network bill';
  const bill = await billOf(ask);
  if (bill === undefined) return section(title, []);
  const unknown = bill.rows.find(({ charge }) => charge === UNKNOWN);
  const charges = bill.rows
    .map((row) => label(row, 'charge'))
    .filter((id) => id !== UNKNOWN)
    .map((id) => ({ id, name: CHARGES[id] ?? id, monthlyUsd: bill.usd(id) }));

  // A network with no charge for traffic may still have gateways to save on.
  const figure = exhibit(ask(bill.rows.length > 0 ? 'network_costs' : 'logged_hours'), () => ({
    title: `Traffic costs ${aMonth(bill.totalUsd)}`,
    caption: `By charge, ${bill.rate}, without gateways' hourly fees.${unknown ? ' Some charges are unknown.' : ''}`,
    chart: bars(
      'usd',
      [{ name: 'A month', tone: 'second' }],
      charges.map(({ name, monthlyUsd }) => ({ x: name, y: monthlyUsd })),
    ),
    finding: unknown && unknownCharges(unknown),
  }));
  return {
    ...(await section(title, [figure])),
    bill: { monthlyUsd: bill.totalUsd, charges, hasUnknownCharges: unknown !== undefined },
  };
}

/** A table with an inventory has only some of the causes that it would have without, so each sentence is a subject. */
function unknownCharges(row: Row): Exhibit['finding'] {
  const causes = label(row, 'unknown_cause');
  const sentences = causes.split(/(?<=\.) /);
  return {
    level: 'check',
    subjects: sentences,
    total: sentences.length,
    headline: `The charges for ${byteSize(bytesOf(row))} of traffic are not all known`,
    detail: causes,
  };
}
