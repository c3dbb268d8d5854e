import { Annotations, Fn, Stack, Token } from 'aws-cdk-lib';
import type { IMetric, IWidget } from 'aws-cdk-lib/aws-cloudwatch';
import { CfnSubnet, CfnVPC, type CfnFlowLog } from 'aws-cdk-lib/aws-ec2';
import type { CfnTable } from 'aws-cdk-lib/aws-glue';
import { Construct } from 'constructs';
import { addTable, addView, tableFolder } from '../../../constructs/catalog';
import { widgetRow } from '../../../constructs/dashboard';
import { requireSameEnvironment } from '../../../constructs/environment';
import type { ILake } from '../../../constructs/lake-interface';
import { priceOverridesOf } from '../../../constructs/prices';
import { readStatements } from '../../../constructs/query-access';
import { SavedQueries } from '../../../constructs/saved-queries';
import { UsageError } from '../../../core/errors';
import { ACCOUNT_ID, ORGANIZATION_ID, REGION, checkName, type NameRule } from '../../../core/names';
import { DEFAULT_SINCE, PARTITION_LIMIT } from '../../../core/projection';
import { grouped } from '../../../core/words';
import { withOverrides } from '../../../cost/prices';
import type { FlowLogKind } from '../fields';
import { loggedFields } from '../log-format';
import { flowLogQueries } from '../saved-queries';
import { DELIVERED_KIND, flowLogTable, partitionGrowth, type DeliveredFlows } from '../table';
import { flowLogView } from '../view';
import { addFlowLogs, deliveryProperties, namePrefixOf } from './delivery';
import { allowDelivery, type Senders } from './delivery-access';
import { addExistingTable, withAwsDefaults, type ExistingFlowLogs } from './existing';
import { addModel, type ModelSettings, type VpcLogs } from './model';
import { layoutOf, type FlowLogSettings, type FlowLogTarget } from './settings';

export interface FlowLogsProps extends FlowLogSettings, ModelSettings {
  /** The lake to deliver to, in the same account and region. */
  readonly lake: ILake;

  /**
   * What to log in this account and region. An empty list suits a lake that only receives from others.
   *
   * @default - a new VPC with one isolated subnet, which costs nothing
   */
  readonly sources?: readonly FlowLogTarget[];

  /**
   * Read VPC flow logs where they lie, and create none. `accounts` and `regions` then list all whose logs are there, and
   * the format and layout default to AWS's: its 14 fields as text, in plain folders for each day.
   *
   * @default - logs are delivered to the lake
   */
  readonly existing?: ExistingFlowLogs;

  /**
   * Other accounts that deliver here, through `FlowLogSource`. The stack needs an explicit account.
   *
   * @default - this account alone
   */
  readonly accounts?: readonly string[];

  /**
   * Other regions that deliver here. The stack needs an explicit region.
   *
   * @default - this region alone
   */
  readonly regions?: readonly string[];

  /**
   * Lets every account of this organization deliver. Athena still sees only those in `accounts`.
   *
   * @default - none
   */
  readonly organizationId?: string;
}

/** Synth reads no clock, so the partition warning looks this many years past `since` or its default. */
const YEARS_AHEAD = 10;

/**
 * VPC and transit gateway flow logs in a lake, with their tables, views and saved queries.
 *
 * @example
 * const lake = new Lake(stack, 'Lake');
 * new FlowLogs(stack, 'FlowLogs', { lake, sources: ['vpc-0123456789abcdef0'] });
 */
export class FlowLogs extends Construct {
  /** A flow log for each source. */
  readonly flowLogs: readonly CfnFlowLog[];
  /** `vpc_flow_logs` */
  readonly vpcTable: CfnTable;
  /** `tgw_flow_logs` */
  readonly transitGatewayTable: CfnTable;
  private readonly graphs: Readonly<Record<string, IMetric[]>>;

  constructor(scope: Construct, id: string, props: FlowLogsProps) {
    super(scope, id);
    const { lake } = props;
    requireSameEnvironment(this, lake, 'Flow logs elsewhere take a FlowLogSource.');
    const { existing } = props;
    const places = existing ? this.placesOfExisting(props) : this.sendersOf(props);
    const flowsOf = (kind: FlowLogKind, settings: FlowLogSettings, senders: Senders): DeliveredFlows => ({
      ...senders,
      kind,
      database: lake.name,
      namePrefix: namePrefixOf(settings),
      layout: layoutOf(settings),
      fields: loggedFields(kind, settings),
      since: lake.since,
    });
    const settings = existing ? withAwsDefaults(props) : props;
    const vpc = flowsOf('vpc', settings, places);
    const tgw = flowsOf('tgw', props, existing ? this.sendersOf({ lake }) : places);
    this.warnOfPartitions(vpc);

    const addOwnTable = (tableId: string, flows: DeliveredFlows, ResourceType: string): VpcLogs => {
      const source = flowLogTable(flows);
      const flowLog = { ResourceType, ...deliveryProperties(flows.kind, lake.prefix, props) };
      const table = addTable(this, tableId, lake, source, { kind: DELIVERED_KIND, flowLog });
      return {
        flows,
        table,
        source,
        readAccess: readStatements(lake.bucket, `${tableFolder(lake, source.name)}*`, undefined),
      };
    };
    const logs = existing
      ? addExistingTable(this, lake, vpc, existing, settings)
      : addOwnTable('VpcTable', vpc, 'VPC');
    this.vpcTable = logs.table;
    this.transitGatewayTable = addOwnTable('TgwTable', tgw, 'TransitGateway').table;
    addView(this, 'TgwView', lake, flowLogView(tgw, flowLogTable(tgw)));
    const model = addModel(this, lake, logs, props, () => this.sendersOf(props));
    this.graphs = model.graphs;
    const prices = withOverrides(priceOverridesOf(lake));
    new SavedQueries(this, 'Queries', lake, [
      ...model.queries,
      ...flowLogQueries(tgw, flowLogTable(tgw), prices),
    ]);
    this.flowLogs = existing ? [] : this.addDelivery(props, places, [vpc, tgw]);
  }

  /** A row for `LakeDashboard`. It is empty without the inventory or rollups, since delivery to S3 has no metrics. */
  dashboardWidgets(): IWidget[] {
    return Object.keys(this.graphs).length > 0 ? widgetRow(this.node.id, this.graphs) : [];
  }

  private addDelivery(
    props: FlowLogsProps,
    senders: Senders,
    kinds: readonly DeliveredFlows[],
  ): CfnFlowLog[] {
    const { lake } = props;
    const folders = kinds.map((flows) => tableFolder(lake, flowLogTable(flows).name));
    const policies = allowDelivery(this, lake, folders, layoutOf(props), senders);
    const destination = { bucket: lake.bucket, prefix: lake.prefix, database: lake.name };
    const flowLogs = addFlowLogs(this, props.sources ?? [this.createVpc()], destination, props);
    // A flow log that finds no policy writes its own, which CloudFormation then cannot take over.
    for (const log of flowLogs) log.node.addDependency(...policies);
    return flowLogs;
  }

  /** Existing logs need not be of the lake's own account and region. */
  private placesOfExisting({
    lake,
    sources = [],
    organizationId,
    accounts = [],
    regions = [],
  }: FlowLogsProps): Senders {
    if (sources.length > 0 || organizationId !== undefined)
      throw new UsageError(
        'With existing logs no flow log is created, so leave out sources and organizationId.',
      );
    const { account, region } = Stack.of(lake);
    const listed = (what: string, own: string, given: readonly string[], rule: NameRule): string[] =>
      given.length === 0
        ? [own]
        : [...new Set(given.map((entry) => checkName(`An entry of ${what}`, entry, rule)))];
    return {
      accounts: listed('accounts', account, accounts, ACCOUNT_ID),
      regions: listed('regions', region, regions, REGION),
      organizationId: undefined,
    };
  }

  private sendersOf({ lake, accounts = [], regions = [], organizationId }: FlowLogsProps): Senders {
    const stack = Stack.of(lake);
    const withOwn = (what: string, own: string, others: readonly string[], rule: NameRule): string[] => {
      // Unless the own one is known, the projection might list it twice.
      if (others.length > 0 && Token.isUnresolved(own)) {
        throw new UsageError(
          `To receive from other ${what}s, set the lake's own: "${what}" in the config, or env on its stack.`,
        );
      }
      return [...new Set([own, ...others.map((other) => checkName(`An entry of ${what}s`, other, rule))])];
    };
    if (organizationId !== undefined && accounts.length === 0) {
      Annotations.of(this).addWarningV2(
        'flowlake:organization-accounts',
        `Every account in ${organizationId} may deliver, but Athena sees only those listed in accounts, and none is.`,
      );
    }
    return {
      accounts: withOwn('account', stack.account, accounts, ACCOUNT_ID),
      regions: withOwn('region', stack.region, regions, REGION),
      organizationId: organizationId && checkName('organizationId', organizationId, ORGANIZATION_ID),
    };
  }

  private warnOfPartitions(flows: DeliveredFlows): void {
    const { perYear, overLimitIn } = partitionGrowth(flows);
    if (overLimitIn > Math.max(parseInt(flows.since), parseInt(DEFAULT_SINCE)) + YEARS_AHEAD) return;
    Annotations.of(this).addWarningV2(
      'flowlake:partition-limit',
      `The flow log tables project ${grouped(perYear)} partitions a year, so from ${overLimitIn} a query without a ` +
        `partition filter passes Athena's limit of ${grouped(PARTITION_LIMIT)} and fails. Filter on year, account ` +
        'or region, move since forward, or turn perHourPartition off.',
    );
  }

  private createVpc(): FlowLogTarget {
    // The stock Vpc looks up Availability Zones, and deploys a Lambda function to edit its security group.
    const vpc = new CfnVPC(this, 'Vpc', {
      cidrBlock: '10.0.0.0/16',
      tags: [{ key: 'Name', value: this.node.path }],
    });
    new CfnSubnet(this, 'Subnet', {
      vpcId: vpc.ref,
      cidrBlock: '10.0.0.0/24',
      availabilityZone: Fn.select(0, Fn.getAzs()),
    });
    return { resourceType: 'VPC', resourceId: vpc.ref };
  }
}
