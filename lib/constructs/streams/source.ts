import { RemovalPolicy, Stack, Validations } from 'aws-cdk-lib';
import { AnyPrincipal, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import { Stream, StreamEncryption, StreamMode, type IStream } from 'aws-cdk-lib/aws-kinesis';
import { Key, type IKey } from 'aws-cdk-lib/aws-kms';
import type { Construct } from 'constructs';
import { UsageError } from '../../schema/errors';
import { requireLocalArn } from '../environment';
import type { StreamPipelineProps } from './props';
import type { KafkaSource } from './source-table';

/** The Kinesis stream that the pipeline reads, or its Kafka topic, or undefined for direct PUT. */
export function sourceStream(
  scope: Construct,
  props: StreamPipelineProps,
): IStream | KafkaSource | undefined {
  const { name, preset } = props.stream;
  const forAgents = preset?.name === 'connect-agent-events';
  const source =
    props.source ??
    (forAgents || props.shards !== undefined || props.delivery === 'glue' ? 'kinesis' : 'direct');
  const shardCount = props.shards ?? (props.source === undefined && forAgents ? 1 : undefined);
  if (shardCount !== undefined && (source !== 'kinesis' || !Number.isInteger(shardCount) || shardCount < 1)) {
    throw new UsageError(
      `The stream ${name}: shards is a whole number from 1, for a new Kinesis stream only.`,
    );
  }
  if (source === 'direct') return undefined;
  if (source !== 'kinesis') {
    if ('streamArn' in source) requireLocalArn(scope, `The stream ${name}: its source`, source.streamArn);
    return source;
  }

  // Also with no instance given, since one may be attached by hand.
  const encryptionKey = preset?.name.startsWith('connect-') ? keyForConnect(scope) : props.lake.encryptionKey;
  const stream = new Stream(scope, 'Source', {
    streamMode: shardCount === undefined ? StreamMode.ON_DEMAND : StreamMode.PROVISIONED,
    shardCount,
    encryption: encryptionKey ? StreamEncryption.KMS : StreamEncryption.MANAGED,
    encryptionKey,
    // It holds a day of records in transit, and would be billed for ever if it outlived its stack.
    removalPolicy: RemovalPolicy.DESTROY,
  });
  if (encryptionKey)
    Validations.of(stream).acknowledge({
      id: 'AwsSolutions-KDS3',
      reason: 'The lake asks for a customer managed key, or Connect needs one whose policy admits it.',
    });
  return stream;
}

/** Connect writes as its service-linked role, which only a key policy can let use a key. */
function keyForConnect(scope: Construct): IKey {
  const stack = Stack.of(scope);
  const key = new Key(scope, 'SourceKey', {
    description: 'Encrypts records from Amazon Connect in Kinesis',
    enableKeyRotation: true,
    removalPolicy: RemovalPolicy.DESTROY,
  });
  // The role's name ends in a suffix that only Connect knows, so a condition names it.
  const roles = stack.formatArn({
    service: 'iam',
    region: '',
    resource: 'role/aws-service-role/connect.amazonaws.com/*',
  });
  key.addToResourcePolicy(
    new PolicyStatement({
      principals: [new AnyPrincipal()],
      actions: ['kms:GenerateDataKey'],
      resources: ['*'],
      conditions: {
        StringEquals: { 'kms:CallerAccount': stack.account },
        ArnLike: { 'aws:PrincipalArn': roles },
      },
    }),
  );
  return key;
}
