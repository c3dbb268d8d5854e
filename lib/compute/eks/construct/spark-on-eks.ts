import { join, resolve } from 'node:path';
import { Names } from 'aws-cdk-lib';
import type { IWidget } from 'aws-cdk-lib/aws-cloudwatch';
import type { Cluster } from 'aws-cdk-lib/aws-eks-v2';
import { CfnVirtualCluster } from 'aws-cdk-lib/aws-emrcontainers';
import type { IRole, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { Asset } from 'aws-cdk-lib/aws-s3-assets';
import type { IStateMachine } from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import { mayHaveTable, tableFolder } from '../../../constructs/catalog';
import { widgetRow } from '../../../constructs/dashboard';
import { requireSameEnvironment } from '../../../constructs/environment';
import { allow } from '../../../constructs/policies';
import { addJobCode, addTextFile, readText } from '../../../constructs/spark/code';
import { readAssets, readFolders, writeFolders } from '../../../constructs/spark/job-role';
import { JobRunner } from '../../../constructs/spark/job-runner';
import type { Runtime } from '../../../constructs/spark/runtime';
import { UsageError } from '../../../core/errors';
import { PACKAGE_ROOT } from '../../../core/package';
import { addAutoscaler } from './autoscaler';
import { createCluster, createNetwork } from './cluster';
import { NAMESPACE, namespaceManifests } from './pods';
import { DEFAULT_FAMILIES, addPools } from './pools';
import { checkProps, checkScript, type SparkOnEksProps, type SparkScript } from './props';
import { onEks } from './runtime';

const ENTRIES = join(PACKAGE_ROOT, 'spark', 'entries');
const TEXTS = 'text/';
const COUNTS = 'tmp/word_count/';

/**
 * An EKS cluster for Spark jobs, with drivers On-Demand and executors on Spot. It comes with the job `word_count`.
 *
 * @example
 * const lake = new Lake(stack, 'Lake');
 * const eks = new SparkOnEks(stack, 'Spark', { lake });
 * new FlightAnalytics(stack, 'Flights', { lake, eks });
 */
export class SparkOnEks extends Construct {
  /** The EKS cluster. */
  readonly cluster: Cluster;
  /** @internal */
  readonly runtime: Runtime;
  private readonly code: Asset;
  private readonly machines: Record<string, IStateMachine> = {};

  constructor(
    scope: Construct,
    id: string,
    private readonly props: SparkOnEksProps,
  ) {
    super(scope, id);
    const { lake, image, maxExecutorNodes = 10, instanceFamilies: families = DEFAULT_FAMILIES } = props;
    requireSameEnvironment(this, lake);
    checkProps(props);
    const vpc = props.vpc ?? createNetwork(this);
    const [subnet] = vpc.privateSubnets;
    if (subnet === undefined) throw new UsageError('The VPC for Spark has no private subnet with a way out.');
    const cluster = (this.cluster = createCluster(this, vpc));
    const pools = addPools(this, cluster, { subnet, families, maxExecutorNodes });
    addAutoscaler(cluster, pools);

    const namespace = cluster.addManifest(
      'Namespace',
      ...namespaceManifests(readText(join(ENTRIES, 'decommission.sh'))),
    );
    const virtualCluster = new CfnVirtualCluster(this, 'VirtualCluster', {
      name: Names.uniqueResourceName(this, { maxLength: 64 }),
      containerProvider: {
        type: 'EKS',
        id: cluster.clusterName,
        info: { eksInfo: { namespace: NAMESPACE } },
      },
    });
    virtualCluster.node.addDependency(namespace);
    this.runtime = onEks(this, { lake, cluster, virtualCluster, image, maxExecutorNodes });
    this.code = addJobCode(this, 'Code', {});
    this.addWordCount();
  }

  /**
   * Adds a PySpark script for `flowlake run NAME`, or for starting its state machine with `{}`. Its role is its own: it
   * reads the tables in `reads`, and writes the lake's folder `spark_output/NAME/`, which it gets as `--output_location`.
   */
  addJob(name: string, job: SparkScript): { readonly stateMachine: IStateMachine; readonly role: IRole } {
    checkScript(name, job);
    const { lake } = this.props;
    const inputs = (job.reads ?? []).map((table) => [table, tableFolder(lake, table)] as const);
    // This is checked at synth, since a table may be added after the job.
    this.node.addValidation({
      validate: () =>
        (job.reads ?? [])
          .filter((table) => !mayHaveTable(lake, table))
          .map((table) => `${name} reads "${table}", which is no table of this lake.`),
    });
    const output = tableFolder(lake, `spark_output/${name}`);
    const locations = [...inputs, ['output', output] as const].map(
      ([what, folder]) => [`${what}_location`, lake.bucket.s3UrlForObject(folder)] as const,
    );
    const { stateMachine, jobRole } = this.addRunner(name, {
      description: 'A script of your own',
      script: resolve(job.script),
      settings: { ...Object.fromEntries(locations), ...job.arguments },
      statements: [
        ...readFolders(
          lake.bucket,
          inputs.map(([, folder]) => folder),
        ),
        ...writeNested(lake.bucket, output),
      ],
    });
    return { stateMachine, role: jobRole };
  }

  /** The row of this cluster's own jobs on a `LakeDashboard`, or on a dashboard of your own. */
  dashboardWidgets(): IWidget[] {
    const jobs = Object.entries(this.machines);
    return widgetRow(
      'eks',
      {
        'Failed runs': jobs.map(([label, machine]) => machine.metricFailed({ label })),
        'Milliseconds that a run took': jobs.map(([label, machine]) => machine.metricTime({ label })),
      },
      '-P30D',
    );
  }

  /** The job comes with sample text, so that it can run as soon as the cluster is deployed. */
  private addWordCount(): void {
    const work = this.props.lake.workBucket;
    const text = addTextFile(this, 'Text', join(PACKAGE_ROOT, 'LICENSE'));
    this.addRunner('word_count', {
      description: 'Counts the words of a text, to show that Spark runs',
      script: join(ENTRIES, 'word_count.py'),
      settings: {
        input: text.s3ObjectUrl,
        output: work.s3UrlForObject(COUNTS),
        report: work.s3UrlForObject(`${COUNTS}report.json`),
      },
      statements: [...readAssets(text), ...readFolders(work, [TEXTS]), ...writeNested(work, COUNTS)],
    });
  }

  private addRunner(
    name: string,
    job: {
      description: string;
      script: string;
      settings: Record<string, string>;
      statements: PolicyStatement[];
    },
  ): JobRunner {
    const script = addTextFile(this, `Script-${name}`, job.script);
    const words = Object.entries(job.settings).flatMap(([key, value]) => [`--${key}`, value]);
    const runner = new JobRunner(this, `Job-${name}`, {
      name,
      lake: this.props.lake,
      runtime: this.runtime,
      code: this.code,
      statements: job.statements,
      jobs: { [name]: { description: job.description, script, arguments: words } },
      workflow: [name],
    });
    this.machines[name] = runner.stateMachine;
    return runner;
  }
}

/** The folder above the one that is written may get a marker too: `NAME/` from S3A, and `NAME_$folder$` from EMRFS. */
function writeNested(bucket: IBucket, folder: string): PolicyStatement[] {
  const parent = folder.replace(/\/[^/]+\/$/, '');
  const markers = [`${parent}/`, `${parent}_$folder$`].map((key) => bucket.arnForObjects(key));
  return [...writeFolders(bucket, [folder]), ...allow('s3', ['PutObject'], markers)];
}
