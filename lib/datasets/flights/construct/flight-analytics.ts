import { Stack } from 'aws-cdk-lib';
import type { IWidget } from 'aws-cdk-lib/aws-cloudwatch';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import type { CfnWorkgroup } from 'aws-cdk-lib/aws-redshiftserverless';
import type { IStateMachine } from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import type { SparkOnEks } from '../../../compute/eks/construct/spark-on-eks';
import { addTable, tableFolder } from '../../../constructs/catalog';
import { widgetRow } from '../../../constructs/dashboard';
import { requireSameEnvironment } from '../../../constructs/environment';
import { addItemTable } from '../../../constructs/item-table';
import type { ILake } from '../../../constructs/lake-interface';
import { allow } from '../../../constructs/policies';
import { SavedQueries } from '../../../constructs/saved-queries';
import { addEntryScript, addJobCode } from '../../../constructs/spark/code';
import { readFolders, writeFolders } from '../../../constructs/spark/job-role';
import { JobRunner, type BatchJob } from '../../../constructs/spark/job-runner';
import { onEmrServerless, type ServerlessSettings } from '../../../constructs/spark/runtime';
import { UsageError } from '../../../core/errors';
import { checkName } from '../../../core/names';
import type { TableDefinition } from '../../../core/table';
import { isDay } from '../../../core/window';
import { AIRPORT, TRIP } from '../names';
import { loadStatements, unloadStatement } from '../redshift';
import { flightQueries } from '../saved-queries';
import { ANSWERS, ENRICHED, FLIGHTS, PREDICTIONS, STATIONS, WEATHER } from '../tables';
import { UNLOADED, Warehouse, type RedshiftSettings } from './warehouse';

export interface FlightAnalyticsProps extends ServerlessSettings {
  /** The lake for its tables, in the same account and region. A lake takes one `FlightAnalytics`. */
  readonly lake: ILake;

  /**
   * The airport of each weather station, as in `{ USW00094846: 'ORD' }`.
   *
   * @default - those of twelve large airports, which these add to
   */
  readonly stations?: Readonly<Record<string, string>>;

  /**
   * A mean of fewer flights than this is left out of the answers.
   *
   * @default 1
   */
  readonly minFlights?: number;

  /**
   * The routes, as `CMI-ORD-LAX`, whose best trips the jobs keep.
   *
   * @default - all, unless that is more than a million trips
   */
  readonly trips?: readonly string[];

  /**
   * How many new files the streaming job reads at a time.
   *
   * @default 8
   */
  readonly filesPerTrigger?: number;

  /**
   * The model is trained on flights before this day, and tested on the others.
   *
   * @default - the start of the last two months
   */
  readonly testFrom?: string;

  /**
   * The probability from which a flight is predicted late.
   *
   * @default 0.3
   */
  readonly cutoff?: number;

  /**
   * Redshift Serverless over the whole lake, into which the workflow loads its results.
   *
   * @default - none
   */
  readonly redshift?: RedshiftSettings;

  /**
   * A cluster to run the jobs on.
   *
   * @default - EMR Serverless
   */
  readonly eks?: SparkOnEks;
}

const ANSWERS_FOLDER = 'flight_answers';
const CHECKPOINT = 'checkpoints/flight_questions_stream/';
const MODEL = 'models/flight_delays/';
const REPORTS = 'reports/flights/';

/**
 * US flights and weather: tables, saved queries, Spark jobs that answer questions and predict delays, and a workflow for those.
 *
 * @example
 * const lake = new Lake(stack, 'Lake');
 * new FlightAnalytics(stack, 'Flights', { lake });
 */
export class FlightAnalytics extends Construct {
  /** Start it with `{}` for the whole workflow, or `{"job":"flight_predict"}` for one job. */
  readonly stateMachine: IStateMachine;
  /** The DynamoDB tables, by the name of their question. */
  readonly answers: Readonly<Record<string, ITable>>;
  /** Undefined unless `redshift` is set. */
  readonly redshiftWorkgroup: CfnWorkgroup | undefined;

  constructor(
    scope: Construct,
    id: string,
    private readonly props: FlightAnalyticsProps,
  ) {
    super(scope, id);
    const { lake, redshift } = props;
    requireSameEnvironment(this, lake);
    checkProps(props);
    if (props.eks && (props.image ?? props.maxExecutors) !== undefined)
      throw new UsageError(
        'image and maxExecutors are for EMR Serverless. Set image and maxExecutorNodes on eks.',
      );
    const own = Object.entries(props.stations ?? {}).map(
      ([station, airport]) => [station.toUpperCase().replace(/^GHCND:/, ''), airport] as const,
    );
    const stations = { ...STATIONS, ...Object.fromEntries(own) };
    addTable(this, 'Flights', lake, FLIGHTS, { kind: FLIGHTS.name });
    addTable(this, 'Weather', lake, WEATHER, { kind: WEATHER.name, stations });
    addTable(this, 'Enriched', lake, ENRICHED, { job: 'flight_enrich' });
    addTable(this, 'Predictions', lake, PREDICTIONS, { job: 'flight_predict' });
    new SavedQueries(this, 'Queries', lake, flightQueries(lake.name, props.minFlights ?? 1));
    this.answers = Object.fromEntries(
      ANSWERS.map((table) => [table.name, addItemTable(this, table.name, lake, table)]),
    );

    const warehouse = redshift && new Warehouse(this, 'Redshift', lake, redshift);
    const work = lake.workBucket;
    const source = redshift?.flightSource;
    const folders = (...names: string[]): string[] => names.map((name) => tableFolder(lake, name));
    const columnsOf = ({ name, columns }: TableDefinition): [string, object] => [
      name,
      Object.fromEntries(columns.map((column) => [column.name, column.type])),
    ];
    const runner = new JobRunner(this, 'Jobs', {
      lake,
      name: 'flights',
      runtime: props.eks?.runtime ?? onEmrServerless(props),
      jobs: this.jobs(),
      workflow: ['flight_questions', 'flight_enrich', 'flight_predict'],
      code: addJobCode(this, 'Code', {
        tables: Object.fromEntries([FLIGHTS, WEATHER, ENRICHED, PREDICTIONS].map(columnsOf)),
        keys: Object.fromEntries(ANSWERS.map(({ name, key }) => [name, key])),
        stations,
      }),
      statements: [
        ...readFolders(lake.bucket, folders(FLIGHTS.name, WEATHER.name)),
        ...writeFolders(lake.bucket, folders(ENRICHED.name, PREDICTIONS.name, ANSWERS_FOLDER)),
        ...writeFolders(work, [CHECKPOINT, MODEL, REPORTS]),
        ...(source ? readFolders(work, [UNLOADED]) : []),
        ...allow(
          'dynamodb',
          ['Scan', 'BatchWriteItem'],
          Object.values(this.answers).map(({ tableArn }) => tableArn),
        ),
      ],
      before:
        warehouse && source
          ? {
              stage: warehouse.stage('Unload', [
                unloadStatement(source, work.s3UrlForObject(UNLOADED), lake.encryptionKey !== undefined),
              ]),
              arguments: ['--flights_location', work.s3UrlForObject(UNLOADED)],
            }
          : undefined,
      after: warehouse?.stage(
        'Load',
        [ENRICHED, PREDICTIONS].flatMap((table) => loadStatements(table, this.locationOf(table.name))),
      ),
      stageStatements: warehouse?.statements,
    });
    warehouse?.setUp(runner.role);
    this.stateMachine = runner.stateMachine;
    this.redshiftWorkgroup = warehouse?.workgroup;
  }

  /** The workflow's row on a `LakeDashboard`, or on a dashboard of your own. */
  dashboardWidgets(): IWidget[] {
    const { stateMachine } = this;
    return widgetRow(
      'flights',
      {
        Runs: [stateMachine.metricSucceeded(), stateMachine.metricFailed()],
        'Milliseconds that a run took': [stateMachine.metricTime()],
      },
      '-P30D',
    );
  }

  private locationOf(folder: string): string {
    return this.props.lake.bucket.s3UrlForObject(tableFolder(this.props.lake, folder));
  }

  private jobs(): Record<string, BatchJob> {
    const { lake, minFlights = 1, trips, filesPerTrigger = 8, testFrom = 'auto', cutoff = 0.3 } = this.props;
    const script = addEntryScript(this, 'Script', 'flight_job.py');
    const at = (...tables: TableDefinition[]): Record<string, string> =>
      Object.fromEntries(tables.map(({ name }) => [`${name}_location`, this.locationOf(name)]));
    const job = (name: string, description: string, settings: Record<string, string>): [string, BatchJob] => [
      name,
      {
        description,
        script,
        arguments: Object.entries({
          job: name,
          report: lake.workBucket.s3UrlForObject(`${REPORTS}${name}.json`),
          ...settings,
        }).flatMap(([key, value]) => [`--${key}`, value]),
      },
    ];
    const questions = {
      ...at(FLIGHTS),
      ...Object.fromEntries(
        Object.entries(this.answers).map(([name, { tableName }]) => [`${name}_table`, tableName]),
      ),
      answers_location: this.locationOf(ANSWERS_FOLDER),
      region: Stack.of(this).region,
      min_flights: String(minFlights),
      trips: trips?.join(',') || 'all',
    };
    const checkpoint = lake.workBucket.s3UrlForObject(CHECKPOINT);
    const stream = job(
      'flight_questions_stream',
      'The same, reading only the files that are new since its last run',
      {
        ...questions,
        checkpoint,
        files_per_trigger: String(filesPerTrigger),
      },
    );
    return Object.fromEntries([
      job('flight_questions', 'Answers the six questions from all flights', questions),
      // Spark's file stream tracks files by name, and would skip those that UNLOAD writes again under the same names.
      ...(this.props.redshift?.flightSource ? [] : [stream]),
      job(
        'flight_enrich',
        'Adds weather, holidays and recent delays to each flight',
        at(FLIGHTS, WEATHER, ENRICHED),
      ),
      job('flight_predict', 'Trains the model of late departures, tests it, and writes its predictions', {
        ...at(ENRICHED, PREDICTIONS),
        model_location: lake.workBucket.s3UrlForObject(MODEL),
        test_from: testFrom,
        cutoff: String(cutoff),
      }),
    ]);
  }
}

function checkProps({
  stations = {},
  trips = [],
  minFlights = 1,
  filesPerTrigger = 8,
  maxExecutors = 1,
  cutoff = 0.3,
  testFrom,
}: FlightAnalyticsProps): void {
  for (const [station, airport] of Object.entries(stations))
    checkName(`The airport of ${station}`, airport, AIRPORT);
  for (const trip of trips) checkName('A trip', trip, TRIP);
  if (![minFlights, filesPerTrigger, maxExecutors].every((count) => Number.isInteger(count) && count >= 1))
    throw new UsageError('minFlights, filesPerTrigger and maxExecutors are whole numbers from 1.');
  if (!(cutoff >= 0 && cutoff <= 1)) throw new UsageError(`cutoff is ${cutoff}, but has to be from 0 to 1.`);
  if (testFrom !== undefined && !isDay(testFrom))
    throw new UsageError(`testFrom is "${testFrom}", but has to be a day such as 2013-11-01.`);
}
