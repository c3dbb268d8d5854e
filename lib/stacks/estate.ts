import { isAbsolute, join } from 'node:path';
import { Stack, type App } from 'aws-cdk-lib';
import type { IConstruct } from 'constructs';
import type { SparkOnEks } from '../compute/eks/construct/spark-on-eks';
import { EksStack } from '../compute/eks/stack';
import type { BeanstalkOffHours } from '../compute/off-hours/construct/beanstalk-off-hours';
import { OffHoursStack } from '../compute/off-hours/stack';
import { pricesOfConfig, type Config } from '../config/schema';
import type { Monitored } from '../constructs/dashboard';
import type { Lake } from '../constructs/lake';
import { addSqlFolder } from '../constructs/own-sql/folder';
import { setPrices } from '../constructs/prices';
import { DATASETS } from '../datasets';
import type { DatasetConstructs } from '../datasets/constructs';
import type { Dataset } from '../datasets/dataset';
import { DashboardStack } from './dashboard-stack';
import type { DatasetStacks, StackContext } from './dataset-stacks';
import { LakeStack } from './lake-stack';

/** The constructs that a config made. One that it has no section for is undefined. */
export interface EstateConstructs extends DatasetConstructs {
  /** The lake that the datasets share. */
  readonly lake?: Lake;
  /** From the section `eks`. */
  readonly eks?: SparkOnEks;
  /** From the section `offHours`. */
  readonly offHours?: BeanstalkOffHours;
}

/** Adds a stack for each section of the config that is present. Its relative paths start in `folder`. */
export function addStacks(app: App, config: Config, folder: string): EstateConstructs {
  const props = { env: { account: config.account, region: config.region } };
  const stackName = (part: string): string => `${config.name}-${part}`.replaceAll('_', '-');
  const offHours =
    config.offHours && new OffHoursStack(app, stackName('off-hours'), config.offHours, props).offHours;

  // Off-hours may be all that there is, and then no lake carries the prices.
  if (offHours) setPrices(offHours, pricesOfConfig(config));

  const datasets = DATASETS.map(stacksOf);
  const added = new Set<Dataset>();
  const monitored = new Set<IConstruct>();
  let lake: Lake | undefined;
  let eks: SparkOnEks | undefined;
  const context: StackContext = {
    app,
    config,
    folder,
    props,
    stackName,
    presets: Object.fromEntries(datasets.flatMap(({ presets = {} }) => Object.entries(presets))),
    constructs: {},
    after(dataset) {
      if (!added.has(dataset)) {
        added.add(dataset);
        Object.assign(context.constructs, stacksOf(dataset).add?.(context));
      }
      return context.constructs;
    },
    lake: () => (lake ??= new LakeStack(app, stackName('lake'), config, props).lake),
    eks() {
      if (config.eks === undefined) return undefined;
      eks ??= new EksStack(app, stackName('eks'), {
        ...props,
        lake: context.lake(),
        settings: config.eks,
        folder,
      }).spark;
      return eks;
    },
    monitor: (pipeline) => monitored.add(pipeline),
  };
  if (config.lake) context.lake();
  for (const dataset of DATASETS) context.after(dataset);
  context.eks();
  if (config.sql !== undefined) {
    const ownLake = context.lake();
    const stack = new Stack(app, stackName('sql'), {
      ...props,
      description: 'flowlake: your own views and saved queries',
    });
    addSqlFolder(stack, ownLake, isAbsolute(config.sql) ? config.sql : join(folder, config.sql));
  }

  if (lake && (config.lake?.dashboard ?? true)) {
    // In the order of the stacks, so that a stream's jobs follow it.
    const ofDatasets = app.node
      .findAll()
      .filter((construct): construct is Monitored => monitored.has(construct));
    const pipelines = [...ofDatasets, eks, offHours].filter((pipeline) => pipeline !== undefined);
    new DashboardStack(app, stackName('dashboard'), { lake, pipelines }, props);
  }
  return { ...(context.constructs as DatasetConstructs), lake, eks, offHours };
}

/** Found by its file name, since the registry cannot import it: the command line loads the registry, and no CDK. */
function stacksOf({ name }: Dataset): DatasetStacks {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- synth is synchronous
  return (require(`../datasets/${name}/stack`) as { stacks: DatasetStacks }).stacks;
}
