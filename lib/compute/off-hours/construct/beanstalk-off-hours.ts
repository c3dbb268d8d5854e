import { Duration } from 'aws-cdk-lib';
import { Metric, type IWidget, type MetricOptions } from 'aws-cdk-lib/aws-cloudwatch';
import { AttributeType, BillingMode, Table, TableEncryption, type ITable } from 'aws-cdk-lib/aws-dynamodb';
import type { IRole } from 'aws-cdk-lib/aws-iam';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import { Construct } from 'constructs';
import { addAlarm, createAlarmTopic } from '../../../constructs/alarms';
import { widgetRow } from '../../../constructs/dashboard';
import { addFunction } from '../../../constructs/function';
import { allow } from '../../../constructs/policies';
import { RETAINED } from '../../../constructs/retention';
import { METRIC_NAMESPACE } from '../../../rows/metrics';
import { RETRY_MINUTES, RUN_MINUTES, type OffHoursMetric } from '../plan';
import { grantPlan } from './grants';
import { hoursOf, planOf, type BeanstalkOffHoursProps } from './props';
import { addSchedules } from './schedules';

/** Each period holds at least one run, so an alarm stays on for as long as its cause lasts. */
const PERIOD = Duration.minutes(RETRY_MINUTES + RUN_MINUTES);

/**
 * Shrinks or terminates Elastic Beanstalk environments outside working hours, and puts them back as they were.
 *
 * @example
 * new BeanstalkOffHours(stack, 'OffHours', {
 *   timeZone: TimeZone.EUROPE_BERLIN,
 *   environments: { 'shop-staging': { mode: 'scale-down' } },
 * });
 */
export class BeanstalkOffHours extends Construct {
  /** Beanstalk acts with this function's rights: add to them whatever your .ebextensions need. */
  readonly handler: IFunction;
  /** The settings of the environments that are stopped. It stays when the stack is deleted. */
  readonly table: ITable;
  /** The topic that its alarms notify. */
  readonly alarmTopic: ITopic;

  constructor(scope: Construct, id: string, props: BeanstalkOffHoursProps) {
    super(scope, id);
    const plan = planOf(props);
    const hours = hoursOf(props);
    this.table = new Table(this, 'Saved', {
      partitionKey: { name: 'id', type: AttributeType.STRING },
      billingMode: BillingMode.PAY_PER_REQUEST,
      encryption: TableEncryption.AWS_MANAGED,
      pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
      removalPolicy: RETAINED,
    });
    const handler = addFunction(this, 'Handler', {
      description: 'Stops Beanstalk environments outside working hours, and restores them',
      entry: `import { createHandler } from './off-hours'; export const handler = createHandler(${JSON.stringify(plan)});`,
      memorySize: 256,
      timeout: Duration.minutes(RUN_MINUTES),
    });
    this.handler = handler.addEnvironment('TABLE', this.table.tableName);
    for (const statement of allow(
      'dynamodb',
      ['Scan', 'PutItem', 'UpdateItem', 'DeleteItem'],
      [this.table.tableArn],
    ))
      handler.addToRolePolicy(statement);
    grantPlan(handler.role as IRole, plan, props.roles);
    addSchedules(this, handler, { ...hours, timeZone: props.timeZone }, plan);

    this.alarmTopic = props.alarmTopic ?? createAlarmTopic(this);
    this.addAlarm('Restore', this.metric('RestoreFailures'), 'An environment has not been restored.');
    this.addAlarm('Stop', this.metric('StopFailures'), 'An environment could not be stopped.');
    this.addAlarm(
      'Errors',
      handler.metricErrors({ period: PERIOD }),
      'A whole run failed, so a morning may be missed.',
    );
  }

  /** How many environments a run failed to restore, failed to stop, or skipped for a reason in its log. */
  metric(metricName: OffHoursMetric, options?: MetricOptions): Metric {
    return new Metric({
      namespace: METRIC_NAMESPACE,
      metricName,
      dimensionsMap: { OffHours: this.table.tableName },
      statistic: 'Maximum',
      period: PERIOD,
      ...options,
    });
  }

  /** Its row on a `LakeDashboard`, or on a dashboard of your own. */
  dashboardWidgets(): IWidget[] {
    return widgetRow('off-hours', {
      'Environments that failed': [this.metric('RestoreFailures'), this.metric('StopFailures')],
      'Environments that were skipped': [this.metric('Skipped')],
      Runs: [
        this.handler.metricInvocations({ period: PERIOD }),
        this.handler.metricErrors({ period: PERIOD }),
      ],
    });
  }

  private addAlarm(id: string, metric: Metric, meaning: string): void {
    const spec = { metric, meaning, above: 0, runbook: `off-hours-${id.toLowerCase()}` };
    addAlarm(this, `${id}Alarm`, { alarms: true, alarmTopic: this.alarmTopic }, spec);
  }
}
