import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import type { IWidget, Metric, MetricOptions } from 'aws-cdk-lib/aws-cloudwatch';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import type { IJob } from 'aws-cdk-lib/aws-glue';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Topic, type ITopic } from 'aws-cdk-lib/aws-sns';
import { Construct } from 'constructs';
import { addTable, addView } from '../../../constructs/catalog';
import { widgetRow } from '../../../constructs/dashboard';
import { requireSameEnvironment } from '../../../constructs/environment';
import { addItemTable } from '../../../constructs/item-table';
import { allow } from '../../../constructs/policies';
import { SavedQueries } from '../../../constructs/saved-queries';
import { rulesForPython } from '../../../constructs/spark/code';
import { StreamingJob, type GlueJobSettings } from '../../../constructs/spark/streaming-job';
import { jobInputOf } from '../../../constructs/streams/job-input';
import type { StreamPipeline } from '../../../constructs/streams/stream-pipeline';
import { UsageError } from '../../../core/errors';
import type { AlertMetric } from '../alert-metrics';
import { ALERTED, alertCatalog } from '../alert-tables';

export interface VentilatorAlertsProps extends GlueJobSettings {
  /** Of the ventilators preset, with a Kinesis or Kafka source. */
  readonly pipeline: StreamPipeline;

  /**
   * What each average covers: a multiple of `slide`. Changing either starts a new checkpoint.
   *
   * @default Duration.minutes(10)
   */
  readonly window?: Duration;

  /**
   * How far apart windows begin.
   *
   * @default Duration.minutes(5)
   */
  readonly slide?: Duration;

  /**
   * How long a window stays open, by the time of the latest reading. Readings more than half of this ahead of
   * their arrival are left out.
   *
   * @default Duration.minutes(10)
   */
  readonly watermark?: Duration;

  /**
   * How often the levels are brought up to date.
   *
   * @default Duration.seconds(30)
   */
  readonly batchInterval?: Duration;

  /**
   * How long after its end a window stays in DynamoDB.
   *
   * @default Duration.days(7)
   */
  readonly timeToLive?: Duration;
}

/** Raise this when the job's grouping or aggregates change: Spark cannot read its old state then. */
const STATE_LAYOUT = 1;

/**
 * Live alert levels of ventilators, against their normal ranges. This is an analytics example, and no medical alarm.
 *
 * @example
 * const lake = new Lake(stack, 'Lake');
 * const stream = presets.ventilators();
 * const pipeline = new StreamPipeline(stack, 'Readings', { lake, stream, source: 'kinesis' });
 * new VentilatorAlerts(stack, 'Alerts', { pipeline });
 */
export class VentilatorAlerts extends Construct {
  /** The DynamoDB table of each ventilator's expected ranges. */
  readonly ranges: ITable;
  /** The DynamoDB table of each ventilator's alert level. */
  readonly levels: ITable;
  /** Hears once when a ventilator becomes RED. */
  readonly topic: ITopic;
  /** The Glue streaming job. */
  readonly job: IJob;
  private readonly running: StreamingJob;
  private readonly name: string;

  constructor(scope: Construct, id: string, props: VentilatorAlertsProps) {
    super(scope, id);
    const { pipeline, workerType, workers, startingPosition, batchInterval = Duration.seconds(30) } = props;
    const { lake } = pipeline;
    const input = jobInputOf(pipeline);
    requireSameEnvironment(this, lake);
    const name = `${input.stream.name}_alerts`;
    this.name = name;
    if (input.stream.preset?.name !== 'ventilators')
      throw new UsageError(`The stream ${input.stream.name}: alerts are for the ventilators preset.`);
    if (input.hasMap)
      throw new UsageError(
        `The stream ${input.stream.name}: alerts read records as they are sent, and would miss its map function.`,
      );
    const seconds = {
      windowSeconds: props.window?.toSeconds() ?? 600,
      slideSeconds: props.slide?.toSeconds() ?? 300,
    };
    if (seconds.windowSeconds % seconds.slideSeconds !== 0 || seconds.windowSeconds === 0)
      throw new UsageError(
        `The stream ${input.stream.name}: the alerts' window has to be a multiple of their slide.`,
      );

    const catalog = alertCatalog(input.stream.name, lake.name, lake.since);
    addTable(this, 'Updates', lake, catalog.updates, { job: name });
    addView(this, 'View', lake, catalog.view);
    new SavedQueries(this, 'Queries', lake, catalog.queries);
    this.ranges = addItemTable(this, 'Ranges', lake, catalog.ranges);
    this.levels = addItemTable(this, 'Levels', lake, catalog.levels);
    const masterKey =
      lake.encryptionKey ??
      new Key(this, 'TopicKey', {
        description: 'Encrypts alert notifications',
        enableKeyRotation: true,
        removalPolicy: RemovalPolicy.DESTROY,
      });
    this.topic = new Topic(this, 'Topic', { masterKey, enforceSSL: true });

    this.running = new StreamingJob(this, 'Job', {
      lake,
      name,
      workerType,
      workers,
      startingPosition,
      batchInterval,
      description: `Alert levels of ${input.rules.table}. An analytics example, and no medical alarm.`,
      source: input.sourceTable(),
      tables: { table_location: catalog.updates.name },
      settings: {
        kind: 'alerts',
        rules: rulesForPython(input.rules),
        ...ALERTED,
        ...seconds,
        watermarkSeconds: props.watermark?.toSeconds() ?? 600,
        ttlSeconds: (props.timeToLive ?? Duration.days(7)).toSeconds(),
      },
      state: { ...seconds, layout: STATE_LAYOUT },
      arguments: {
        ranges_table: this.ranges.tableName,
        levels_table: this.levels.tableName,
        topic: this.topic.topicArn,
      },
      statements: [
        ...allow('dynamodb', ['Scan'], [this.ranges.tableArn]),
        ...allow('dynamodb', ['BatchGetItem', 'BatchWriteItem'], [this.levels.tableArn]),
        ...allow('sns', ['Publish'], [this.topic.topicArn]),
        ...allow('kms', ['Decrypt', 'GenerateDataKey'], [masterKey.keyArn]),
      ],
    });
    this.job = this.running.job;
  }

  /** One of the job's counts, such as `ReadingsLate`. */
  metric(metricName: AlertMetric, options?: MetricOptions): Metric {
    return this.running.metric(metricName, options);
  }

  /** This job's row on a `LakeDashboard`, or on a dashboard of your own. */
  dashboardWidgets(): IWidget[] {
    return widgetRow(this.name, {
      Readings: [this.metric('ReadingsRead')],
      'Left out of windows': (['ReadingsLate', 'ReadingsFuture', 'ReadingsInvalid'] as const).map((name) =>
        this.metric(name),
      ),
      'Became RED': [this.metric('RedNotifications')],
      'Seconds that the oldest record has waited': [this.running.metricLag()],
    });
  }
}
