import type { Duration } from 'aws-cdk-lib';
import type { IMetric } from 'aws-cdk-lib/aws-cloudwatch';
import type { CfnTable } from 'aws-cdk-lib/aws-glue';
import type { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { Construct } from 'constructs';
import { addTable, addView, tableFolder, yieldingName } from '../../../constructs/catalog';
import type { ILake } from '../../../constructs/lake-interface';
import { retentionOf } from '../../../constructs/lifecycle';
import { priceOverridesOf } from '../../../constructs/prices';
import { readStatements } from '../../../constructs/query-access';
import { Rollup } from '../../../constructs/rollup';
import { UsageError } from '../../../core/errors';
import type { QueryDefinition } from '../../../core/table';
import { withOverrides } from '../../../cost/prices';
import { ANSWERS_VIEW, HOURS_OF_ANSWERS, QUERIES_VIEW } from '../../resolver-logs/catalog';
import type { ResolverLogs } from '../../resolver-logs/construct';
import { TABLE as RESOLVER_TABLE } from '../../resolver-logs/table';
import { COMPATIBLE, compatibleView } from '../compatible-view';
import { ADDRESSES, INVENTORY, INVENTORY_KIND, addressesView, inventoryTable } from '../inventory/table';
import { flowLogQueries } from '../saved-queries';
import type { DeliveredFlows } from '../table';
import type { AddressBook } from '../traffic/address-book';
import { TRAFFIC, trafficView } from '../traffic/view';
import { flowLogView, type FlowLogTable } from '../view';
import type { Senders } from './delivery-access';
import { InventoryRecorder } from './inventory';

/** What decides how traffic is named and stored. */
export interface ModelSettings extends AddressBook {
  /**
   * Whether a function records the network every hour, so that addresses get names and forwarders are known.
   * Other accounts admit it by `inventoryAccount` on their `FlowLogSource`.
   *
   * @default false
   */
  readonly inventory?: boolean;

  /**
   * Whether `traffic` reads stored hours, which a function has Athena work out as logs arrive.
   *
   * @default false
   */
  readonly rollups?: boolean;

  /**
   * How long after its hour a rollup is deleted. The lake's `retention` does not apply to rollups.
   *
   * @default - rollups are kept for good
   */
  readonly rollupRetention?: Duration;

  /**
   * DNS logs of the same lake, which give `traffic` the domain of each outside address.
   *
   * @default - its `domain` is NULL
   */
  readonly resolverLogs?: ResolverLogs;
}

/** The table of VPC flow logs, and what it takes to read it. */
export interface VpcLogs {
  readonly flows: DeliveredFlows;
  readonly table: CfnTable;
  readonly source: FlowLogTable;
  /** The view that `source` names, if it has one. */
  readonly named?: CfnTable;
  readonly readAccess: readonly PolicyStatement[];
}

/**
 * Adds the inventory and the views on the VPC flow logs. Returns their saved queries, and graphs for the dashboard.
 *
 * @param ownPlaces Where the inventory is taken, the lake's own account first.
 */
export function addModel(
  scope: Construct,
  lake: ILake,
  logs: VpcLogs,
  settings: ModelSettings,
  ownPlaces: () => Pick<Senders, 'accounts' | 'regions'>,
): { queries: QueryDefinition[]; graphs: Record<string, IMetric[]> } {
  const { flows, source: table } = logs;
  const { database, namePrefix, fields } = flows;
  const { ownRanges, names, rollups = false, rollupRetention, resolverLogs } = settings;
  if (rollupRetention && !rollups)
    throw new UsageError('The rollups have a retention, and are not turned on. Set rollups to true.');
  const nameFor = (name: string): string => yieldingName(lake, namePrefix + name);
  const prices = withOverrides(priceOverridesOf(lake));
  const inventory = { table: nameFor(INVENTORY), addresses: nameFor(ADDRESSES) };
  const traffic = nameFor(TRAFFIC);

  const lookups = [
    addTable(scope, 'InventoryTable', lake, inventoryTable(inventory.table, lake.since), {
      kind: INVENTORY_KIND,
      isLookup: true,
    }),
    addView(scope, 'AddressesView', lake, addressesView(inventory.addresses, database, inventory.table)),
  ];
  addView(scope, 'VpcView', lake, flowLogView(flows, table));
  addView(scope, 'CompatibleView', lake, compatibleView(nameFor(COMPATIBLE), database, table));
  const recorder = settings.inventory
    ? new InventoryRecorder(scope, 'Inventory', {
        ...ownPlaces(),
        lake,
        namePrefix,
        table: inventory.table,
      })
    : undefined;

  const name = rollups ? nameFor(`${TRAFFIC}_live`) : traffic;
  const answers = resolverLogs && ANSWERS_VIEW;
  const live = trafficView({ name, database, table, fields, inventory, ownRanges, names, prices, answers });
  const queries = flowLogQueries(flows, table, prices, {
    traffic,
    inventory,
    isStored: rollups,
    hasDomains: answers !== undefined,
  });
  if (!rollups) {
    addView(scope, 'TrafficView', lake, live);
    return { queries, graphs: { ...recorder?.graphs } };
  }

  const rollup = new Rollup(scope, 'Rollup', {
    lake,
    view: live,
    reads: [
      inventory.addresses,
      ...(table.view ? [table.view.name] : []),
      ...(resolverLogs ? [ANSWERS_VIEW, QUERIES_VIEW] : []),
    ],
    joins: resolverLogs && { table: RESOLVER_TABLE, hoursBefore: HOURS_OF_ANSWERS },
    table: nameFor(`${TRAFFIC}_hourly`),
    status: nameFor(`${TRAFFIC}_rollup_status`),
    source: table.name,
    lookup: inventory.table,
    coverageQuery: `${namePrefix}rollup_coverage`,
    readAccess: [
      ...logs.readAccess,
      ...(resolverLogs?.readAccess ?? []),
      ...readStatements(lake.bucket, `${tableFolder(lake, inventory.table)}*`, undefined),
    ],
    after: [
      logs.table,
      ...(logs.named ? [logs.named] : []),
      ...lookups,
      ...(resolverLogs ? [resolverLogs] : []),
      addView(scope, 'LiveTrafficView', lake, live),
    ],
    retention: rollupRetention,
    lookupRetentionDays: (recorder ?? resolverLogs) && retentionOf(lake)?.toDays(),
  });
  addView(scope, 'TrafficView', lake, rollup.storedView(traffic)).node.addDependency(
    rollup.node.findChild('Table'),
  );
  return { queries: [...queries, rollup.coverageQuery()], graphs: { ...recorder?.graphs, ...rollup.graphs } };
}
