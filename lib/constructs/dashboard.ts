import { Annotations, Duration } from 'aws-cdk-lib';
import {
  Alarm,
  AlarmStatusWidget,
  Dashboard,
  GraphWidget,
  Metric,
  TextWidget,
  type IMetric,
  type IWidget,
} from 'aws-cdk-lib/aws-cloudwatch';
import { Construct, type IConstruct } from 'constructs';
import type { ILake } from './lake-interface';

export type Monitored = IConstruct & { dashboardWidgets(): IWidget[] };

export interface LakeDashboardProps {
  /** The lake whose datasets it shows. */
  readonly lake: ILake;

  /**
   * The pipelines to show, such as each `StreamPipeline` and `FlowLogs`.
   *
   * @default - none
   */
  readonly pipelines?: readonly Monitored[];
}

const WIDTH = 24;

/** CloudWatch's quotas. */
const MAX_ALARMS_IN_WIDGET = 100;
const MAX_WIDGETS = 500;

/**
 * One CloudWatch dashboard: the state of every alarm, the lake's storage and queries, and a row for each pipeline.
 *
 * @example
 * const lake = new Lake(stack, 'Lake');
 * const readings = new StreamPipeline(stack, 'Readings', { lake, stream: presets.ventilators() });
 * new LakeDashboard(stack, 'Dashboard', { lake, pipelines: [readings] });
 */
export class LakeDashboard extends Construct {
  /** The CloudWatch dashboard, for widgets of your own. */
  readonly dashboard: Dashboard;

  constructor(scope: Construct, id: string, { lake, pipelines = [] }: LakeDashboardProps) {
    super(scope, id);
    const alarms = [lake, ...pipelines].flatMap(({ node }) =>
      node.findAll().filter((child) => child instanceof Alarm),
    );
    const rows = [...alarmWidgets(alarms).map((widget) => [widget]), lakeWidgets(lake)];
    for (const pipeline of pipelines) {
      const row = pipeline.dashboardWidgets();
      if (rows.flat().length + row.length <= MAX_WIDGETS) rows.push(row);
      else
        Annotations.of(this).addWarningV2(
          'flowlake:dashboard-full',
          `A dashboard holds ${MAX_WIDGETS} widgets, so it shows the alarms of ${pipeline.node.path} and not its graphs. Put its dashboardWidgets() on a dashboard of your own.`,
        );
    }
    this.dashboard = new Dashboard(this, 'Dashboard', { defaultInterval: Duration.days(1), widgets: rows });
  }
}

function alarmWidgets(all: readonly Alarm[]): IWidget[] {
  const widgets: IWidget[] = [];
  for (let first = 0; first < all.length; first += MAX_ALARMS_IN_WIDGET) {
    const alarms = all.slice(first, first + MAX_ALARMS_IN_WIDGET);
    const title = first === 0 ? 'Alarms' : 'More alarms';
    widgets.push(
      new AlarmStatusWidget({ title, alarms, width: WIDTH, height: 1 + Math.ceil(alarms.length / 4) }),
    );
  }
  return widgets;
}

/** A heading, and below it graphs that share the width. */
export function widgetRow(
  heading: string,
  graphs: Readonly<Record<string, IMetric[]>>,
  start?: string,
): IWidget[] {
  const width = Math.floor(WIDTH / Object.keys(graphs).length);
  return [
    new TextWidget({ markdown: `## \`${heading}\``, width: WIDTH, height: 1 }),
    ...Object.entries(graphs).map(
      ([title, left]) =>
        new GraphWidget({ title, left, width, start, leftYAxis: { min: 0, showUnits: false } }),
    ),
  ];
}

function lakeWidgets(lake: ILake): IWidget[] {
  const period = Duration.days(1);
  const s3 = (metricName: string, StorageType: string): Metric =>
    new Metric({
      namespace: 'AWS/S3',
      metricName,
      dimensionsMap: { BucketName: lake.bucket.bucketName, StorageType },
      label: StorageType,
      period,
    });
  const classes = ['StandardStorage', 'StandardIAStorage', 'GlacierInstantRetrievalStorage'];
  // S3 reports once a day, so these graphs cover a month.
  return widgetRow(
    lake.name,
    {
      'Bytes scanned by Athena, a day': [lake.metricScannedBytes({ period })],
      'Bytes stored': classes.map((storage) => s3('BucketSizeBytes', storage)),
      'Objects stored': [s3('NumberOfObjects', 'AllStorageTypes')],
    },
    '-P30D',
  );
}
