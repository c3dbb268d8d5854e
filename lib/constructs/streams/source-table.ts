import { Stack } from 'aws-cdk-lib';
import type { CfnTable, IConnection } from 'aws-cdk-lib/aws-glue';
import type { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IStream } from 'aws-cdk-lib/aws-kinesis';
import type { Construct } from 'constructs';
import { UsageError } from '../../core/errors';
import { checkName, type NameRule } from '../../core/names';
import { FORMAT_CLASSES, type Column } from '../../core/table';
import { addEntry } from '../catalog';
import type { ILake } from '../lake-interface';
import { allow, catalogArns } from '../policies';

/** A Kafka topic, which only Glue delivery can read. */
export interface KafkaSource {
  /** A Glue connection of type KAFKA: the brokers, TLS, authentication, and the subnet to run in. */
  readonly connection: IConnection;
  /** The topic to read. */
  readonly topic: string;

  /**
   * An MSK cluster with IAM authentication, on which to grant reading the topic.
   *
   * @default - the connection has its own credentials
   */
  readonly clusterArn?: string;
}

/** The catalog's table for a stream itself, and what a job needs to read it. */
export interface SourceTable {
  readonly table: CfnTable;
  /** The stream's own table, as `database.table`. */
  readonly stream: string;
  /** Changes when the source is another. */
  readonly identity: string;
  readonly connection: IConnection | undefined;
  readonly arguments: Readonly<Record<string, string>>;
  readonly readStatements: readonly PolicyStatement[];
}

const TOPIC: NameRule = {
  pattern: /^[\w.-]{1,249}$/,
  expected: 'up to 249 letters, digits, "_", "." or "-"',
};

export function addSourceTable(
  scope: Construct,
  lake: ILake,
  stream: { name: string; columns: readonly Column[] },
  source: IStream | KafkaSource,
): SourceTable {
  const name = `${stream.name}_source`;
  const isKafka = 'topic' in source;
  const type = isKafka ? 'kafka' : 'kinesis';
  const location = isKafka ? checkName('The topic', source.topic, TOPIC) : source.streamName;
  const { input, output, serde } = FORMAT_CLASSES.json;
  // The stock tables have no type for streams.
  const table = addEntry(scope, 'SourceTable', lake, undefined, {
    name,
    description: `The stream behind ${stream.name}, for Glue streaming jobs. Athena cannot read it.`,
    tableType: 'EXTERNAL_TABLE',
    partitionKeys: [],
    parameters: {
      classification: 'json',
      ...(isKafka && { connectionName: source.connection.connectionName }),
    },
    storageDescriptor: {
      location,
      columns: [...stream.columns],
      inputFormat: input,
      outputFormat: output,
      serdeInfo: { serializationLibrary: serde },
      parameters: {
        typeOfData: type,
        ...(isKafka
          ? { topicName: source.topic, connectionName: source.connection.connectionName }
          : { streamARN: source.streamArn }),
      },
    },
  });
  return {
    table,
    stream: `${lake.name}.${stream.name}`,
    identity: isKafka ? `${source.connection.connectionName}/${source.topic}` : source.streamName,
    connection: isKafka ? source.connection : undefined,
    arguments: { database: lake.name, source_table: name, source_type: type, source_name: location },
    readStatements: [
      ...allow('glue', ['GetDatabase', 'GetTable'], catalogArns(scope, lake.name, name)),
      ...(isKafka ? readKafka(scope, source) : readKinesis(source)),
    ],
  };
}

function readKinesis({ streamArn, encryptionKey }: IStream): PolicyStatement[] {
  return [
    ...allow(
      'kinesis',
      ['DescribeStream', 'DescribeStreamSummary', 'ListShards', 'GetShardIterator', 'GetRecords'],
      [streamArn],
    ),
    ...allow('kms', ['Decrypt'], [encryptionKey?.keyArn]),
  ];
}

/** Glue puts its workers into the connection's subnet with the job's own rights. */
function readKafka(scope: Construct, { connection, topic, clusterArn }: KafkaSource): PolicyStatement[] {
  if (clusterArn !== undefined && !/^arn:.*:kafka:.*:cluster\//.test(clusterArn))
    throw new UsageError(
      `clusterArn is ${JSON.stringify(clusterArn)}, but has to be the literal ARN of an MSK cluster.`,
    );
  const within = (kind: string, name: string): string | undefined =>
    clusterArn && `${clusterArn.replace(':cluster/', `:${kind}/`)}/${name}`;
  const arn = (service: string, resource: string): string => Stack.of(scope).formatArn({ service, resource });
  const interfaces = arn('ec2', 'network-interface/*');
  return [
    ...allow('glue', ['GetConnection'], [arn('glue', 'catalog'), connection.connectionArn]),
    ...allow(
      'ec2',
      [
        'DescribeNetworkInterfaces',
        'DescribeSubnets',
        'DescribeSecurityGroups',
        'DescribeVpcAttribute',
        'DescribeVpcEndpoints',
        'DescribeRouteTables',
      ],
      ['*'],
    ),
    ...allow(
      'ec2',
      ['CreateNetworkInterface'],
      [interfaces, arn('ec2', 'subnet/*'), arn('ec2', 'security-group/*')],
    ),
    ...allow('ec2', ['DeleteNetworkInterface'], [interfaces]),
    ...allow('ec2', ['CreateTags', 'DeleteTags'], [interfaces], {
      'ForAllValues:StringEquals': { 'aws:TagKeys': ['aws-glue-service-resource'] },
    }),
    ...allow('kafka-cluster', ['Connect', 'DescribeCluster'], [clusterArn]),
    ...allow('kafka-cluster', ['DescribeTopic', 'ReadData'], [within('topic', topic)]),
    ...allow('kafka-cluster', ['DescribeGroup', 'AlterGroup'], [within('group', 'spark-kafka-source-*')]),
  ];
}
