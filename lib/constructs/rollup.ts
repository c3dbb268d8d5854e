import { Annotations, Duration, Stack } from 'aws-cdk-lib';
import { Metric, type IMetric } from 'aws-cdk-lib/aws-cloudwatch';
import { Rule, RuleTargetInput, Schedule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import type { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { CfnFunction, Function } from 'aws-cdk-lib/aws-lambda';
import { Construct, type IConstruct } from 'constructs';
import { UsageError } from '../core/errors';
import { METADATA_KEY } from '../core/metadata';
import { periodPart, periodParts } from '../core/period';
import { qualified } from '../core/quoting';
import { ROLLUP_FOLDER, RUN_MINUTES, STATUS_COLUMNS, selectList, type RollupSettings } from '../core/rollups';
import { fillSql, parseQueryFile } from '../core/sql-files';
import type { QueryDefinition, ViewDefinition } from '../core/table';
import { METRIC_NAMESPACE } from '../rows/metrics';
import { addAlarm } from './alarms';
import { addEntry, isImported, noteRelation, tableInputOf } from './catalog';
import { addFunction } from './function';
import { grantInLakeFormation } from './lake-formation';
import type { ILake } from './lake-interface';
import { acknowledgeWildcards, allow, catalogArns } from './policies';
import { readStatements, shareWithAnalysts } from './query-access';

export interface RollupProps extends Pick<
  RollupSettings,
  'table' | 'status' | 'source' | 'lookup' | 'joins' | 'coverageQuery' | 'lookupRetentionDays'
> {
  readonly lake: ILake;
  /** The view to store. It has the columns year, month, day, dt and hour. */
  readonly view: ViewDefinition;
  /** The other views that it reads. */
  readonly reads: readonly string[];
  /** What it takes to read the source and the lookup. */
  readonly readAccess: readonly PolicyStatement[];
  /** What has to exist before the first run. */
  readonly after: readonly IConstruct[];
  readonly retention: Duration | undefined;
}

const KEYS = ['dt', 'hour'];
const FROM_DT: Partial<Record<string, string>> = {
  year: 'substr(dt, 1, 4)',
  month: 'substr(dt, 6, 2)',
  day: 'substr(dt, 9, 2)',
};

/** Today and yesterday are always kept up to date. */
const MIN_RETENTION_DAYS = 2;

/** Stores a view's rows hour by hour, in the work bucket, which the data's retention does not reach. */
export class Rollup extends Construct {
  /** For the dashboard, by title. */
  readonly graphs: Readonly<Record<string, IMetric[]>>;
  private readonly settings: RollupSettings;

  constructor(
    scope: Construct,
    id: string,
    private readonly props: RollupProps,
  ) {
    super(scope, id);
    const { lake, view, reads, table, status, source, lookup, coverageQuery } = props;
    const retentionDays = props.retention?.toDays();
    if (retentionDays !== undefined && retentionDays < MIN_RETENTION_DAYS)
      throw new UsageError(`The rollups' retention has to be ${MIN_RETENTION_DAYS} days or more.`);
    this.settings = {
      database: lake.name,
      table,
      views: [view.name, ...reads],
      source,
      lookup,
      joins: props.joins,
      status,
      coverageQuery,
      retentionDays,
      lookupRetentionDays: props.lookupRetentionDays,
    };

    const tables = this.addTables();
    const handler = this.addHandler();
    const schedule = new Rule(this, 'Schedule', {
      schedule: Schedule.rate(Duration.minutes(RUN_MINUTES)),
      targets: [
        new LambdaFunction(handler, { event: RuleTargetInput.fromObject(this.settings), retryAttempts: 0 }),
      ],
    });
    schedule.node.addDependency(...tables, ...props.after);

    const period = Duration.minutes(RUN_MINUTES);
    const metric = (metricName: string, statistic: string): Metric =>
      new Metric({
        namespace: METRIC_NAMESPACE,
        metricName,
        dimensionsMap: { Table: `${lake.name}.${table}` },
        statistic,
        period,
      });
    const behind = metric('HoursBehind', 'Maximum');
    const errors = handler.metricErrors({ period });
    this.graphs = {
      'Rollups: hours behind': [behind],
      'Rollups written, and failed runs': [metric('RollupsWritten', 'Sum'), errors],
    };
    const alarm = { above: 0, periods: 3, runbook: 'rollups-behind' };
    addAlarm(this, 'Behind', lake, {
      ...alarm,
      metric: behind,
      needsData: true,
      meaning: `Hours of ${lake.name}'s rollups are missing or stale, or their function has not run.`,
    });
    addAlarm(this, 'Failed', lake, {
      ...alarm,
      metric: errors,
      meaning: `The function that writes ${lake.name}'s rollups fails.`,
    });
  }

  /** A view with the columns of the one that is stored, which reads the stored rows. */
  storedView(name: string): ViewDefinition {
    const { lake, view, table } = this.props;
    const columns = view.columns.map((column) => {
      const value = FROM_DT[column.name];
      return value === undefined ? selectList([column.name]) : `${value} AS ${column.name}`;
    });
    const sql = `SELECT ${columns.join(', ')}\nFROM ${qualified(lake.name, table)}`;
    return { name, description: view.description, table, columns: view.columns, sql };
  }

  coverageQuery(): QueryDefinition {
    const { lake, table, status, coverageQuery } = this.props;
    const { description, sql } = parseQueryFile(periodPart('rollup-coverage'));
    const parts = {
      ...periodParts({ partitionKeys: KEYS.map((name) => ({ name })) }),
      view: qualified(lake.name, table),
      status: qualified(lake.name, status),
    };
    return { name: coverageQuery, description, sql: fillSql(sql, parts) };
  }

  private addTables(): IConstruct[] {
    const { lake, view, table, status } = this.props;
    const definitions = [
      {
        id: 'Table',
        name: table,
        description: 'Stored hours. A function moves each partition when it has worked the hour out again',
        format: 'parquet',
        columns: view.columns.filter(({ name }) => !KEYS.includes(name) && !(name in FROM_DT)),
        partitionKeys: KEYS.map((name) => ({ name, type: 'string' })),
        metadata: { rollup: this.settings },
      },
      {
        id: 'Status',
        name: status,
        description: 'The hours that are not stored as they should be, as of the last run',
        format: 'json',
        columns: STATUS_COLUMNS,
        partitionKeys: [],
        metadata: { statusOf: table, isLookup: true },
      },
    ] as const;
    shareWithAnalysts(lake, readStatements(lake.workBucket, `${ROLLUP_FOLDER}*`, undefined));
    if (isImported(lake))
      Annotations.of(this).addWarningV2(
        'flowlake:imported-rollups',
        `The analysts' policy of ${lake.name} belongs to another app. Let them list the work bucket and read ${ROLLUP_FOLDER} in it.`,
      );
    return definitions.map(({ id, metadata, ...definition }) => {
      const { name, columns, partitionKeys } = definition;
      noteRelation(lake, name, {
        columns: [...columns, ...partitionKeys],
        keys: partitionKeys.map((key) => key.name),
        reads: [],
      });
      return addEntry(
        this,
        id,
        lake,
        metadata,
        tableInputOf(definition, lake.workBucket.s3UrlForObject(`${ROLLUP_FOLDER}${name}/`)),
      );
    });
  }

  private addHandler(): Function {
    const { lake, table, status, source, lookup, joins, readAccess } = this.props;
    const { workBucket, resultsBucket } = lake;
    const handler = addFunction(this, 'Function', {
      description: `Writes the hourly rollups of the lake ${lake.name}`,
      entry: "import { createHandler } from './rollups'; export const handler = createHandler();",
      memorySize: 1024,
      timeout: Duration.seconds(60 * RUN_MINUTES - 20),
    });
    (handler.node.defaultChild as CfnFunction).addMetadata(METADATA_KEY, { table: `${lake.name}.${table}` });
    // The next run is the retry.
    handler.configureAsyncInvoke({ retryAttempts: 0, maxEventAge: Duration.minutes(RUN_MINUTES) });

    const arn = (resource: string): string => Stack.of(this).formatArn({ service: 'athena', resource });
    const read = catalogArns(
      this,
      lake.name,
      table,
      status,
      source,
      lookup,
      ...(joins ? [joins.table] : []),
      ...this.settings.views,
    );
    const own = [table, status].map((name) => workBucket.arnForObjects(`${ROLLUP_FOLDER}${name}/*`));
    // prettier-ignore
    const statements = [
      ...allow('athena', ['GetWorkGroup', 'StartQueryExecution', 'GetQueryExecution', 'StopQueryExecution'], [arn(`workgroup/${lake.name}`)]),
      ...allow('athena', ['GetDataCatalog'], [arn('datacatalog/AwsDataCatalog')]),
      ...allow('glue', ['GetDatabase', 'GetTable', 'GetPartition', 'GetPartitions', 'BatchGetPartition'], read),
      ...allow('glue', ['CreatePartition', 'UpdatePartition', 'DeletePartition'], catalogArns(this, lake.name, table)),
      ...readAccess,
      ...allow('s3', ['GetBucketLocation', 'ListBucket', 'ListBucketMultipartUploads'], [workBucket.bucketArn, resultsBucket.bucketArn]),
      ...allow('s3', ['GetObject', 'PutObject', 'AbortMultipartUpload', 'ListMultipartUploadParts'], [...own, resultsBucket.arnForObjects('*')]),
      ...allow('s3', ['DeleteObject'], own),
      ...allow('kms', ['Decrypt', 'GenerateDataKey'], [lake.encryptionKey?.keyArn]),
    ];
    for (const statement of statements) handler.addToRolePolicy(statement);
    acknowledgeWildcards(
      this,
      statements.flatMap(({ resources }) => resources),
      'It reads every object of the logs, and Athena picks the names of the objects that it writes.',
    );
    if (lake.lakeFormation && handler.role)
      grantInLakeFormation(this, lake, handler.role, undefined, [
        'DESCRIBE',
        'SELECT',
        'ALTER',
        'INSERT',
        'DELETE',
      ]);
    return handler;
  }
}
