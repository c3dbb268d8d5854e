import type { RemovalPolicy } from 'aws-cdk-lib';
import type { CfnWorkGroup } from 'aws-cdk-lib/aws-athena';
import type { Metric, MetricOptions } from 'aws-cdk-lib/aws-cloudwatch';
import type { IDatabase } from 'aws-cdk-lib/aws-glue';
import type { Grant, IGrantable, IManagedPolicy } from 'aws-cdk-lib/aws-iam';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import type { IConstruct } from 'constructs';

/** A lake: a `Lake` of this app, or one of another app from `Lake.fromLakeAttributes`. */
export interface ILake extends IConstruct {
  /** The name of the database and of the workgroup. */
  readonly name: string;
  /** The bucket of the data. */
  readonly bucket: IBucket;
  /** The data's KMS key. Undefined with S3-managed keys. */
  readonly encryptionKey: IKey | undefined;
  /** The folder that holds the tables, ending in a slash. Empty for the bucket's root. */
  readonly prefix: string;
  /** The first day that tables project, as yyyy-MM-dd. */
  readonly since: string;
  /** The Glue database of its tables and views. */
  readonly database: IDatabase;
  /** A lake of another app has none to give. Use `name`. */
  readonly workGroup: CfnWorkGroup;
  /** The bucket of Athena's query results. */
  readonly resultsBucket: IBucket;
  /** For jobs' checkpoints, models and logs, which the data's retention must not reach. */
  readonly workBucket: IBucket;
  /** Whether the constructs on this lake make alarms. */
  readonly alarms: boolean;
  /** The topic that those alarms notify. */
  readonly alarmTopic: ITopic;
  /** Whether roles get Lake Formation grants besides their IAM policies. */
  readonly lakeFormation: boolean;
  /** The policy that is in force for the data: never `DESTROY` unless the context agrees. */
  readonly removalPolicy: RemovalPolicy;
  /** The permissions of `grantQuery`, to attach to a role, group or permission set. */
  readonly queryPolicy: IManagedPolicy;

  /** Turns on `registerPartitions`, as a pipeline does that needs it. */
  registerPartitions(): void;
  /** Lets a principal query every table here, in the console or through the API, and change no data. */
  grantQuery(grantee: IGrantable): Grant;
  /** The bytes that the workgroup's queries scan, which is what Athena bills. */
  metricScannedBytes(options?: MetricOptions): Metric;
  /** Adds a view of your own to the database. */
  addView(name: string, props: ViewProps): void;
  /** Adds a saved query of your own to the workgroup. Add it after the tables and views that it names in a period mark. */
  addQuery(name: string, props: QueryProps): void;
}

interface SqlProps {
  /** One statement in Athena's SQL. */
  readonly sql: string;

  /**
   * What the console shows beside its name.
   *
   * @default - none
   */
  readonly description?: string;

  /**
   * Whether synth checks the SQL against the lake's tables. Turn it off for syntax that the local engine does not know.
   *
   * @default true
   */
  readonly check?: boolean;
}

export interface ViewProps extends SqlProps {
  /** What the SQL yields, in order, each column with its Hive type. Synth says so if they differ, and what to write. */
  readonly columns: Readonly<Record<string, string>>;
}

/** In `sql`, `{{period TABLE}}` is a filter for the query's period, and `{{from}}` and `{{to}}` are its bounds. */
export interface QueryProps extends SqlProps {
  /**
   * For SQL with a `?`: a whole number or a text that could stand there. The query is then a prepared statement too.
   *
   * @default - the query takes no argument
   */
  readonly example?: string | number;
}
