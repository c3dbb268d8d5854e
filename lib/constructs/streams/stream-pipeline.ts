import { createHash } from 'node:crypto';
import { Duration } from 'aws-cdk-lib';
import { Metric, type IWidget, type MetricOptions } from 'aws-cdk-lib/aws-cloudwatch';
import type { CfnTable, IJob } from 'aws-cdk-lib/aws-glue';
import { Grant, Policy, type IGrantable } from 'aws-cdk-lib/aws-iam';
import type { IStream } from 'aws-cdk-lib/aws-kinesis';
import type { DeliveryStream } from 'aws-cdk-lib/aws-kinesisfirehose';
import type { Function } from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import { UsageError } from '../../core/errors';
import { METRIC_NAMESPACE, type RowMetric } from '../../rows/metrics';
import type { RowRules } from '../../rows/rules';
import { PLAIN_STREAM, checkStream } from '../../rows/stream-definition';
import { addTable, addView, preferredName, yieldingName } from '../catalog';
import { widgetRow } from '../dashboard';
import { requireSameEnvironment } from '../environment';
import type { ILake } from '../lake-interface';
import { priceOverridesOf } from '../prices';
import { SavedQueries } from '../saved-queries';
import { addStreamAlarms } from './alarms';
import { addDeliveryStream } from './delivery';
import { addGlueDelivery } from './glue-delivery';
import { offerToJobs } from './job-input';
import { producerOf } from './preset-producer';
import { refuseUnusedProps } from './producer-props';
import type { StreamPipelineProps } from './props';
import { sourceStream } from './source';
import { streamCatalog } from './tables';
import { addTransform } from './transform';

/**
 * A stream of JSON records into a table: its source, its delivery by Firehose or Glue, tables, views, queries and alarms.
 *
 * @example
 * const lake = new Lake(stack, 'Lake');
 * const stream = defineStream({
 *   name: 'orders',
 *   columns: { id: 'bigint', at: 'timestamp', total: 'decimal(10,2)' },
 *   time: 'at',
 * });
 * const orders = new StreamPipeline(stack, 'Orders', { lake, stream });
 * orders.grantWrite(new Role(stack, 'Shop', { assumedBy: new AccountRootPrincipal() }));
 */
export class StreamPipeline extends Construct {
  /** The lake that it delivers to. */
  readonly lake: ILake;
  /** Undefined when producers put to `deliveryStream` directly, or to Kafka. */
  readonly source: IStream | undefined;
  /** With Firehose delivery. Its `connections`, which are for Redshift clusters, cannot be used. */
  readonly deliveryStream: DeliveryStream | undefined;
  /** With Firehose delivery. */
  readonly transform: Function | undefined;
  /** With Glue delivery. */
  readonly job: IJob | undefined;
  /** The Glue table of its rows. */
  readonly table: CfnTable;
  /** The Glue table of the records that were rejected. */
  readonly errorsTable: CfnTable;
  private readonly tableName: string;
  private readonly lag: Metric;

  constructor(scope: Construct, id: string, props: StreamPipelineProps) {
    super(scope, id);
    const isGlue = props.delivery === 'glue';
    const { lake, format = 'parquet', bufferInterval = Duration.seconds(isGlue ? 100 : 300) } = props;
    this.lake = lake;
    requireSameEnvironment(this, lake);
    const stream = checkStream(props.stream);
    const byEventTime =
      props.partitionBy === undefined ? stream.time !== undefined : props.partitionBy === 'event-time';
    if (byEventTime && stream.time === undefined)
      throw new UsageError(`The stream ${stream.name}: partitioning by event time needs a time column.`);
    const shortest = isGlue ? 10 : 60;
    if (bufferInterval.toSeconds() < shortest || bufferInterval.toSeconds() > 900) {
      throw new UsageError(
        `The stream ${stream.name}: the buffer interval has to be from ${shortest} to 900 seconds.`,
      );
    }

    const catalog = streamCatalog(stream, {
      database: lake.name,
      since: lake.since,
      format,
      byEventTime,
      prices: priceOverridesOf(lake),
      nameFor: (wanted) => yieldingName(lake, wanted),
    });
    this.tableName = catalog.rules.table;
    this.table = addTable(this, 'Table', lake, catalog.table, { kind: stream.preset?.name ?? PLAIN_STREAM });
    this.errorsTable = addTable(this, 'ErrorsTable', lake, catalog.errors, { stream: this.tableName });
    for (const view of catalog.views) {
      const name = preferredName(lake, view.name);
      addView(
        this,
        `View${name.startsWith(stream.name) ? name.slice(stream.name.length) : `_${name}`}`,
        lake,
        view,
      );
    }
    new SavedQueries(this, 'Queries', lake, catalog.queries);

    const given = sourceStream(this, props);
    const source = given && 'topic' in given ? undefined : given;
    this.source = source;
    const reader = offerToJobs(this, lake, {
      stream,
      rules: catalog.rules,
      hasMap: props.map !== undefined,
      source: given,
    });
    if (!isGlue && (given !== source || props.glue))
      throw new UsageError(
        `The stream ${stream.name}: a Kafka source, and settings for Glue, need delivery "glue".`,
      );
    if (isGlue) {
      const job = addGlueDelivery(this, props, catalog.rules, reader.sourceTable(), bufferInterval);
      this.job = job.job;
      this.lag = job.metricLag();
    } else {
      const variant = variantOf(catalog.rules, props);
      const transform = addTransform(this, catalog.rules, props.map, variant);
      this.transform = transform;
      // The table first: Firehose drops a key that its schema lacks, and a new column's key is no longer in extra_fields.
      transform.node.addDependency(this.table);
      this.deliveryStream = addDeliveryStream(this, props, {
        table: this.table,
        transform,
        source,
        byEventTime,
        variant,
        bufferInterval,
      });
      this.lag = this.deliveryStream.metric('DeliveryToS3.DataFreshness', { statistic: 'Maximum' });
      // A policy apart from the role's own: the delivery stream depends on the function, and this names the stream.
      this.grantWrite(new Policy(this, 'PutBack', { roles: transform.role && [transform.role] }));
    }

    const producer = producerOf(props.stream);
    refuseUnusedProps(stream.name, props, producer?.props ?? []);
    producer?.attach(
      this,
      { lake, name: stream.name, rules: catalog.rules, source, deliveryStream: this.deliveryStream },
      props,
    );
    const isOwnSource = typeof props.source !== 'object';
    addStreamAlarms(this, lake, { name: stream.name, bufferInterval, byEventTime, isOwnSource });
  }

  /** Lets a producer send records, to whichever source the pipeline has. */
  grantWrite(grantee: IGrantable): Grant {
    const { source, deliveryStream } = this;
    const grant = (actions: string[], arn: string): Grant =>
      Grant.addToPrincipal({ grantee, actions, resourceArns: [arn] });
    if (source === undefined) {
      if (deliveryStream === undefined)
        throw new UsageError(`${this.tableName} reads Kafka, whose producers are yours to admit.`);
      return grant(['firehose:PutRecord', 'firehose:PutRecordBatch'], deliveryStream.deliveryStreamArn);
    }
    const put = grant(['kinesis:PutRecord', 'kinesis:PutRecords', 'kinesis:ListShards'], source.streamArn);
    return source.encryptionKey
      ? put.combine(grant(['kms:GenerateDataKey'], source.encryptionKey.keyArn))
      : put;
  }

  /** This pipeline's row on a `LakeDashboard`, or on a dashboard of your own. */
  dashboardWidgets(): IWidget[] {
    const { deliveryStream, source, transform } = this;
    const firehose = (...names: string[]): Metric[] =>
      names.flatMap((name) => deliveryStream?.metric(name, { statistic: 'Sum' }) ?? []);
    const incoming = source
      ? [
          source.metricIncomingRecords({ statistic: 'Sum' }),
          source.metricWriteProvisionedThroughputExceeded({ statistic: 'Sum' }),
        ]
      : firehose('IncomingRecords', 'ThrottledRecords');
    return widgetRow(this.tableName, {
      Rows: (['RowsDelivered', 'RowsDropped', 'RowsFiledByArrival'] as const).map((name) =>
        this.metric(name),
      ),
      Failures: [
        this.metric('RowsRejected'),
        ...firehose('FailedConversion.Records'),
        ...(transform ? [transform.metricErrors()] : []),
      ],
      ...(incoming.length > 0 && { 'Records in, and throttled': incoming }),
      'Seconds that the oldest record has waited': [this.lag],
    });
  }

  /** One of the transform's counts of rows, which Firehose does not keep. */
  metric(metricName: RowMetric, options?: MetricOptions): Metric {
    const dimensionsMap = { Table: this.tableName };
    return new Metric({
      namespace: METRIC_NAMESPACE,
      metricName,
      dimensionsMap,
      statistic: 'Sum',
      ...options,
    }).attachTo(this);
  }
}

/**
 * Names the settings that a running delivery stream cannot take a change of: AWS turns dynamic partitioning on only
 * at creation and a backup never off, and lines under way would be read in a new log format. The name is in the logical
 * IDs of the delivery stream and its transform, so CloudFormation replaces the two together.
 */
function variantOf({ time, lines }: RowRules, { rawBackup }: StreamPipelineProps): string {
  const format = lines ? createHash('sha256').update(JSON.stringify(lines[0])).digest('hex').slice(0, 6) : '';
  return `${time === undefined ? 'ByArrival' : 'ByEventTime'}${rawBackup ? 'WithBackup' : ''}${format}`;
}
