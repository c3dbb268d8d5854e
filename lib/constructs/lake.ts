import { Duration, Names, RemovalPolicy, Size, Token } from 'aws-cdk-lib';
import { CfnWorkGroup } from 'aws-cdk-lib/aws-athena';
import { Database, type IDatabase } from 'aws-cdk-lib/aws-glue';
import type { IManagedPolicy } from 'aws-cdk-lib/aws-iam';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import {
  BlockPublicAccess,
  Bucket,
  BucketEncryption,
  CfnBucket,
  type BucketProps,
  type IBucket,
} from 'aws-cdk-lib/aws-s3';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import type { Construct } from 'constructs';
import { UsageError } from '../core/errors';
import type { PriceOverrides } from '../core/price-overrides';
import { addAlarm, createAlarmTopic } from './alarms';
import { ImportedLake, type LakeAttributes } from './imported-lake';
import { LakeBase, checkIdentity } from './lake-base';
import type { ILake } from './lake-interface';
import { ABANDONED_UPLOADS, dataLifecycle, noteRetention, type StorageSettings } from './lifecycle';
import { PartitionRegistrar } from './partition-registrar';
import { setPrices } from './prices';
import { createQueryPolicy } from './query-access';
import { dataRemovalPolicy } from './retention';

export interface LakeProps extends StorageSettings {
  /**
   * The name of the Glue database and the Athena workgroup. A "-" becomes "_".
   *
   * @default - derived from the construct's path
   */
  readonly name?: string;

  /**
   * A bucket of your own for the data. Its lifecycle, encryption and TLS rule stay yours to set.
   *
   * @default - a new one: private, versioned, TLS only, and retained when the stack is deleted
   */
  readonly bucket?: IBucket;

  /**
   * A customer managed key for data and query results. With your own bucket, the key that it uses.
   *
   * @default - the bucket's key if it has one, otherwise S3-managed encryption
   */
  readonly encryptionKey?: IKey;

  /**
   * The folder that holds the tables, ending in a slash.
   *
   * @default - the root of the bucket
   */
  readonly prefix?: string;

  /**
   * The first day that tables project, as yyyy-MM-dd. Athena does not see older data.
   *
   * @default '2025-01-01'
   */
  readonly since?: string;

  /**
   * Athena cancels a query that scans more than this: 10 MB or more.
   *
   * @default Size.gibibytes(100)
   */
  readonly scanLimit?: Size;

  /**
   * How long query results are kept.
   *
   * @default Duration.days(30)
   */
  readonly resultsRetention?: Duration;

  /**
   * Whether the lake and its pipelines have alarms.
   *
   * @default true
   */
  readonly alarms?: boolean;

  /**
   * Whether to register each partition in Glue as its first object arrives. Athena needs no such thing,
   * but Redshift and Spark ignore projection.
   *
   * @default false
   */
  readonly registerPartitions?: boolean;

  /**
   * Whether the pipelines' roles also get Lake Formation grants, as they need in an account where it no longer
   * defers to IAM. Whoever deploys has to be allowed to give them.
   *
   * @default false
   */
  readonly lakeFormation?: boolean;

  /**
   * What becomes of the lake's buckets, and of its pipelines' DynamoDB tables and Redshift namespace, when their stack is
   * deleted. `DESTROY` is for throwaway lakes, and counts only if the context `flowlake:destroyData` is `true` too.
   *
   * @default RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE
   */
  readonly removalPolicy?: RemovalPolicy;

  /**
   * Prices in USD, such as `{ natGatewayPerGb: 0.052 }`, for the saved queries and for `flowlake cost`.
   *
   * @default - the list prices of us-east-1
   */
  readonly prices?: PriceOverrides;
}

const MIN_SCAN_LIMIT = 10_000_000;

/**
 * What all pipelines share: a bucket, a Glue database, an Athena workgroup and a topic for alarms.
 *
 * @example
 * const lake = new Lake(stack, 'Lake', { name: 'analytics', retention: Duration.days(400) });
 * new FlowLogs(stack, 'FlowLogs', { lake });
 * lake.addQuery('rejects', { sql: "SELECT count(*) FROM flows WHERE {{period flows}} AND action = 'REJECT'" });
 * lake.grantQuery(new Role(stack, 'Analyst', { assumedBy: new AccountRootPrincipal() }));
 */
export class Lake extends LakeBase {
  /**
   * A lake that another app deploys, so that this app can attach pipelines to it. Its stack has to be in that lake's
   * account and region.
   *
   * @example
   * const lake = Lake.fromLakeAttributes(stack, 'Lake', {
   *   name: 'analytics',
   *   bucket: Bucket.fromBucketName(stack, 'Data', 'example-analytics-data'),
   * });
   * new StreamPipeline(stack, 'Readings', { lake, stream: presets.ventilators() });
   */
  static fromLakeAttributes(scope: Construct, id: string, attributes: LakeAttributes): ILake {
    return new ImportedLake(scope, id, attributes);
  }

  readonly name: string;
  readonly bucket: IBucket;
  readonly encryptionKey: IKey | undefined;
  readonly prefix: string;
  readonly since: string;
  readonly database: IDatabase;
  readonly workGroup: CfnWorkGroup;
  readonly resultsBucket: IBucket;
  readonly alarms: boolean;
  readonly lakeFormation: boolean;
  readonly removalPolicy: RemovalPolicy;
  readonly alarmTopic: ITopic;
  readonly queryPolicy: IManagedPolicy;

  constructor(scope: Construct, id: string, props: LakeProps = {}) {
    super(scope, id);

    const pathName = `lake_${Names.uniqueResourceName(this, { maxLength: 48, separator: '_' }).toLowerCase()}`;
    const { name, prefix, since } = checkIdentity({ ...props, name: props.name ?? pathName });
    this.name = name;
    this.prefix = prefix;
    this.since = since;
    setPrices(this, props.prices);
    noteRetention(this, props);
    const scanLimit = (props.scanLimit ?? Size.gibibytes(100)).toBytes();
    if (scanLimit < MIN_SCAN_LIMIT) {
      throw new UsageError(`The scan limit is ${scanLimit} bytes, but Athena takes none under 10 MB.`);
    }
    this.encryptionKey = props.encryptionKey ?? props.bucket?.encryptionKey;
    checkOwnStorage(props, this.encryptionKey);

    this.removalPolicy = dataRemovalPolicy(this, props.removalPolicy);
    const accessLogs = new Bucket(this, 'AccessLogs', {
      ...privateBucket(this),
      lifecycleRules: [{ ...ABANDONED_UPLOADS, expiration: Duration.days(90) }],
    });
    this.bucket =
      props.bucket ??
      new Bucket(this, 'Data', {
        ...loggedBucket(this, 'data/'),
        versioned: true,
        lifecycleRules: [dataLifecycle(props)],
      });
    this.resultsBucket = new Bucket(this, 'Results', {
      ...loggedBucket(this, 'results/'),
      lifecycleRules: [{ ...ABANDONED_UPLOADS, expiration: props.resultsRetention ?? Duration.days(30) }],
    });

    // The policies that deny plain HTTP have to last as long as their buckets.
    for (const bucket of [accessLogs, this.resultsBucket, ...(props.bucket ? [] : [this.bucket])]) {
      bucket.policy?.applyRemovalPolicy(this.removalPolicy);
    }

    this.database = new Database(this, 'Database', {
      databaseName: this.name,
      description: 'Tables of a flowlake lake',
      // It holds no data, and if it were retained its fixed name would fail the next deployment.
      removalPolicy: RemovalPolicy.DESTROY,
    });
    this.workGroup = createWorkGroup(this, scanLimit);
    this.queryPolicy = createQueryPolicy(this);

    this.alarms = props.alarms ?? true;
    this.alarmTopic = createAlarmTopic(this);
    addAlarm(this, 'ScanVolume', this, {
      metric: this.metricScannedBytes({ period: Duration.days(1) }),
      above: 10 * scanLimit,
      meaning: `Queries in the workgroup ${this.name} scanned more in a day than ten times the limit for one.`,
      runbook: 'scan-volume',
    });

    this.lakeFormation = props.lakeFormation ?? false;
    if (props.registerPartitions) this.registerPartitions();
  }

  registerPartitions(): void {
    if (!this.node.tryFindChild('Partitions')) new PartitionRegistrar(this, 'Partitions', this);
  }

  /** It is made when first asked for. */
  get workBucket(): IBucket {
    const made = this.node.tryFindChild('Work');
    if (made instanceof Bucket) return made;
    const expiring = ['logs/', 'tmp/'].map((prefix) => ({ prefix, expiration: Duration.days(30) }));
    const bucket = new Bucket(this, 'Work', {
      ...loggedBucket(this, 'work/'),
      lifecycleRules: [ABANDONED_UPLOADS, ...expiring],
    });
    bucket.policy?.applyRemovalPolicy(this.removalPolicy);
    return bucket;
  }
}

function privateBucket({ removalPolicy }: ILake): BucketProps {
  return {
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    encryption: BucketEncryption.S3_MANAGED,
    enforceSSL: true,
    removalPolicy,
    autoDeleteObjects: removalPolicy === RemovalPolicy.DESTROY,
  };
}

/** A private bucket under the lake's key, whose access logs go below a prefix of the bucket for those. */
function loggedBucket(lake: ILake, serverAccessLogsPrefix: string): BucketProps {
  const { encryptionKey } = lake;
  return {
    ...privateBucket(lake),
    ...(encryptionKey && { encryption: BucketEncryption.KMS, encryptionKey, bucketKeyEnabled: true }),
    serverAccessLogsBucket: lake.node.findChild('AccessLogs') as IBucket,
    serverAccessLogsPrefix,
  };
}

function createWorkGroup(lake: Lake, scanLimit: number): CfnWorkGroup {
  return new CfnWorkGroup(lake, 'WorkGroup', {
    name: lake.name,
    description: `Queries on the ${lake.name} database`,
    // Without this, a workgroup in which anyone has saved a query cannot be deleted.
    recursiveDeleteOption: true,
    workGroupConfiguration: {
      enforceWorkGroupConfiguration: true,
      bytesScannedCutoffPerQuery: scanLimit,
      publishCloudWatchMetricsEnabled: true,
      engineVersion: { selectedEngineVersion: 'Athena engine version 3' },
      resultConfiguration: {
        outputLocation: lake.resultsBucket.s3UrlForObject('results/'),
        expectedBucketOwner: lake.resultsBucket.env.account,
        encryptionConfiguration: lake.encryptionKey
          ? { encryptionOption: 'SSE_KMS', kmsKey: lake.encryptionKey.keyArn }
          : { encryptionOption: 'SSE_S3' },
      },
    },
  });
}

function checkOwnStorage(props: LakeProps, key: IKey | undefined): void {
  if (props.bucket && (props.retention ?? props.infrequentAccessAfter ?? props.instantRetrievalAfter)) {
    throw new UsageError(
      'Retention and tiering apply to a bucket that the lake creates. Set them on your own bucket.',
    );
  }
  const ownBucket = props.bucket?.node.defaultChild;
  const encryption = ownBucket instanceof CfnBucket ? JSON.stringify(ownBucket.bucketEncryption ?? '') : '';
  const byAlias = key !== undefined && 'aliasName' in key && !Token.isUnresolved(key.aliasName);
  if (byAlias || (key === undefined && encryption.includes('aws:kms'))) {
    throw new UsageError(
      'Log delivery needs a customer managed key given by its key ARN: no alias, no AWS managed key.',
    );
  }
}
