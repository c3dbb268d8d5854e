import type { Table } from '../../../assembly/glue-tables';
import type { Section } from '../../../report/model';
import type { Reader } from '../../../report/reader';
import { asking, type Ask } from '../../../report/section';
import { TABLE_NAMES } from '../table';
import { money } from './money';
import { network } from './network';
import { networkBill } from './network-bill';
import { openedBy, type OpenedBy } from './opened-by';
import { security } from './security';
import { withSubjects } from './subjects';
import { traffic } from './traffic';
import { transitGateways } from './transit-gateways';

/** The sections of a table that AWS delivers to S3. Its queries share its name's prefix. */
export function deliveredSections(reader: Reader, table: Table): Promise<Section>[] {
  const kind = table.name.endsWith(TABLE_NAMES.tgw) ? 'tgw' : 'vpc';
  const prefix = table.name.slice(0, -TABLE_NAMES[kind].length);
  const ask = asking(reader, table, prefix);
  return kind === 'tgw'
    ? [transitGateways(ask).then(withSubjects)]
    : vpcSections(ask, openedBy(reader, table, prefix));
}

export function vpcSections(ask: Ask, opening?: OpenedBy): Promise<Section>[] {
  const sections = [networkBill(ask), network(ask), traffic(ask), security(ask, opening), money(ask)];
  return sections.map((pending) => pending.then(withSubjects));
}
