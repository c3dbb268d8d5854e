import { Tags, Token } from 'aws-cdk-lib';
import { CfnInstanceStorageConfig } from 'aws-cdk-lib/aws-connect';
import { CfnFlowLog } from 'aws-cdk-lib/aws-ec2';
import type { IStream } from 'aws-cdk-lib/aws-kinesis';
import type { DeliveryStream } from 'aws-cdk-lib/aws-kinesisfirehose';
import type { Construct } from 'constructs';
import { isField } from '../../datasets/flow-logs/fields';
import { fieldName, logFormat } from '../../datasets/flow-logs/log-format';
import { kindOf } from '../../datasets/flow-logs/sources';
import { CONNECT_INSTANCE } from '../../datasets/connect/instance';
import { UsageError } from '../../schema/errors';
import { METADATA_KEY, type ResourceMetadata } from '../../schema/metadata';
import { checkName } from '../../schema/names';
import { requireLocalArn } from '../environment';
import { namedTargets } from '../flow-logs/delivery';
import type { StreamPipelineProps } from './props';

const CONNECT_RESOURCES: Partial<Record<string, string>> = {
  'connect-agent-events': 'AGENT_EVENTS',
  'connect-contact-records': 'CONTACT_TRACE_RECORDS',
};

export function attachConnect(
  scope: Construct,
  props: StreamPipelineProps,
  delivery: DeliveryStream | undefined,
  source?: IStream,
): void {
  const { connectInstanceArn: instanceArn, stream } = props;
  if (instanceArn === undefined) return;
  const resourceType = CONNECT_RESOURCES[stream.preset?.name ?? ''];
  if (resourceType === undefined)
    throw new UsageError(`The stream ${stream.name}: only the Connect presets take a Connect instance.`);
  if (!source && !delivery)
    throw new UsageError(`The stream ${stream.name}: Connect does not send to Kafka.`);
  if (resourceType === 'AGENT_EVENTS' && source === undefined) {
    throw new UsageError(
      `The stream ${stream.name}: Connect sends agent events only to Kinesis, so the source cannot be "direct".`,
    );
  }
  if (!Token.isUnresolved(instanceArn)) checkName('connectInstanceArn', instanceArn, CONNECT_INSTANCE);
  requireLocalArn(scope, `The stream ${stream.name}: its Connect instance`, instanceArn);
  const attachment = new CfnInstanceStorageConfig(scope, 'Connect', {
    instanceArn,
    resourceType,
    ...(source
      ? { storageType: 'KINESIS_STREAM', kinesisStreamConfig: { streamArn: source.streamArn } }
      : {
          storageType: 'KINESIS_FIREHOSE',
          kinesisFirehoseConfig: { firehoseArn: delivery?.deliveryStreamArn ?? '' },
        }),
  });
  // Firehose reads from the newest record on, so it has to be there before the first one is.
  if (delivery) attachment.node.addDependency(delivery);
}

export function attachFlowLogs(
  scope: Construct,
  props: StreamPipelineProps,
  delivery: DeliveryStream | undefined,
  source?: IStream,
): void {
  const { flowLogSources: targets = [], stream, lake } = props;
  const [columns] = stream.preset?.rules.lines ?? [];
  if (targets.length > 0 && (columns === undefined || source !== undefined || !delivery)) {
    throw new UsageError(
      `The stream ${stream.name}: flow logs need the flow-logs preset and the source "direct".`,
    );
  }
  if (columns === undefined || source !== undefined || !delivery) return;
  // Log delivery's own role may write only to streams with this tag. It adds the tag, and an update would remove it.
  Tags.of(delivery).add('LogDeliveryEnabled', 'true');
  for (const { id, ...target } of namedTargets(scope, targets)) {
    if (kindOf(target.resourceType) !== 'vpc') {
      throw new UsageError(
        `The stream ${stream.name}: transit gateway logs go to S3, through flowLogs.sources.`,
      );
    }
    new CfnFlowLog(scope, id, {
      ...target,
      logDestinationType: 'kinesis-data-firehose',
      logDestination: delivery.deliveryStreamArn,
      logFormat: logFormat(columns.map(fieldName).filter(isField)),
      trafficType: 'ALL',
      maxAggregationInterval: 60,
    }).addMetadata(METADATA_KEY, { stream: `${lake.name}.${stream.name}` } satisfies ResourceMetadata);
  }
}
