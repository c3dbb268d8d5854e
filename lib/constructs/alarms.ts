import { RemovalPolicy, Stack } from 'aws-cdk-lib';
import {
  ComparisonOperator,
  TreatMissingData,
  type MathExpression,
  type Metric,
} from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Topic } from 'aws-cdk-lib/aws-sns';
import type { Construct } from 'constructs';
import type { ILake } from './lake-interface';

/** An encrypted topic to which this account's alarms can publish. */
export function createAlarmTopic(scope: Construct): Topic {
  const fromCloudWatch = {
    principals: [new ServicePrincipal('cloudwatch.amazonaws.com')],
    conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(scope).account } },
  };
  // CloudWatch cannot use the AWS managed key for SNS, and the data key may be one whose policy is out of reach.
  const key = new Key(scope, 'AlarmKey', {
    description: 'Encrypts alarm notifications',
    enableKeyRotation: true,
    removalPolicy: RemovalPolicy.DESTROY,
  });
  key.addToResourcePolicy(
    new PolicyStatement({
      ...fromCloudWatch,
      actions: ['kms:Decrypt', 'kms:GenerateDataKey*'],
      resources: ['*'],
    }),
  );
  const topic = new Topic(scope, 'Alarms', { masterKey: key, enforceSSL: true });
  // A topic policy replaces the default one, which is what lets alarms publish.
  topic.addToResourcePolicy(
    new PolicyStatement({ ...fromCloudWatch, actions: ['sns:Publish'], resources: [topic.topicArn] }),
  );
  return topic;
}

export interface AlarmSpec {
  readonly metric: Metric | MathExpression;
  readonly above: number;
  /** For how many periods in a row. By default, one. */
  readonly periods?: number;
  /** Whether it goes off too when the metric has no values. */
  readonly needsData?: boolean;
  readonly meaning: string;
  /** The heading in docs/runbook.md, as an anchor. */
  readonly runbook: string;
}

/** Adds an alarm, unless the lake has them turned off. */
export function addAlarm(
  scope: Construct,
  id: string,
  lake: Pick<ILake, 'alarms' | 'alarmTopic'>,
  spec: AlarmSpec,
): void {
  if (!lake.alarms) return;
  const alarm = spec.metric.createAlarm(scope, id, {
    alarmDescription: `${spec.meaning} Runbook: flowlake docs/runbook.md#${spec.runbook}`,
    threshold: spec.above,
    comparisonOperator: ComparisonOperator.GREATER_THAN_THRESHOLD,
    evaluationPeriods: spec.periods ?? 1,
    treatMissingData: spec.needsData ? TreatMissingData.BREACHING : TreatMissingData.NOT_BREACHING,
  });
  alarm.addAlarmAction(new SnsAction(lake.alarmTopic));
}
