import { qualifiedName, type Table } from '../assembly/catalog';
import { errorsTableOf, streamFor, type Estate } from '../assembly/estate';
import { object, text } from '../assembly/json';
import { resourcesOfType } from '../assembly/resources';
import type { StreamDelivery } from '../assembly/streams';
import { counted } from '../schema/words';
import type { Diagram, Stage } from './model';

const FORMATS = { parquet: 'Parquet', orc: 'ORC', text: 'Text', json: 'JSON' };

const OFF_HOURS: Stage[] = [
  { service: 'EventBridge Scheduler', detail: 'Evenings and mornings' },
  { service: 'Lambda', detail: 'Saves and restores settings' },
  { service: 'Elastic Beanstalk', detail: 'Off-hours' },
];

/** The way of the data into each table, and what reads it there, as the templates have it. */
export function diagramOf(estate: Estate): Diagram {
  const { stacks, tables, views, queries, itemTables } = estate;
  const ifAny = (count: number, stage: Stage): Stage[] => (count > 0 ? [stage] : []);
  const count = (type: string): number => resourcesOfType(stacks, type).length;
  const clusters = count('AWS::EMRContainers::VirtualCluster');
  const schedules = resourcesOfType(stacks, 'AWS::Scheduler::Schedule');
  return {
    paths: tables
      .filter(({ resource }) => resource.metadata?.stream === undefined)
      .map((table) => [
        ...stagesInto(estate, table),
        {
          service: table.name,
          detail: `${table.format ? FORMATS[table.format] : 'Files'} in S3${errorsTableOf(estate, table) ? ', with its rejects' : ''}`,
        },
      ]),
    readers: [
      {
        service: 'Glue Data Catalog',
        detail: `${counted(tables.length, 'table')}, ${counted(views.length, 'view')}`,
      },
      { service: 'Athena', detail: `${queries.length} saved ${queries.length === 1 ? 'query' : 'queries'}` },
      ...ifAny(count('AWS::RedshiftServerless::Workgroup'), {
        service: 'Redshift Serverless',
        detail: 'Through the catalog',
      }),
      ...ifAny(clusters, {
        service: 'Spark on EKS',
        detail: `${counted(clusters, 'cluster')}, with executors on Spot`,
      }),
      ...ifAny(itemTables.length, {
        service: 'DynamoDB',
        detail: `${counted(itemTables.length, 'table')} for the jobs`,
      }),
    ],
    offHours: schedules.some(({ metadata }) => metadata?.offHours) ? OFF_HOURS : [],
    stacks: stacks.map(({ name, template }) => ({
      name,
      resources: Object.keys(object(template.Resources)).length,
    })),
  };
}

function stagesInto(estate: Estate, table: Table): Stage[] {
  const { metadata } = table.resource;
  const name = qualifiedName(table);
  const stream = streamFor(estate, table);
  const job = estate.jobs.find((candidate) => candidate.table === name);
  if (job) {
    const read = estate.streams.find((candidate) => candidate.table === job.reads);
    // A second reader of a stream shares its source.
    const source = (read ? sourceOf(estate, read) : []).map((stage) =>
      job.reads === name ? stage : { ...stage, detail: `As for ${read?.table.split('.').at(-1) ?? ''}` },
    );
    return [...source, { service: 'Glue streaming', detail: job.name }];
  }
  if (stream)
    return [
      ...sourceOf(estate, stream),
      {
        service: 'Firehose',
        detail: stream.transform ? 'With a Lambda transform' : 'No transform',
      },
    ];
  if (metadata?.flowLog) {
    const logs = estate.flowLogs.filter((log) => log.table === name);
    const own = logs.filter(({ resource }) => resource !== table.resource).length;
    return [
      {
        service: logs[0]?.kind === 'tgw' ? 'Transit gateway logs' : 'VPC flow logs',
        detail: own > 0 ? counted(own, 'source') : 'No source in this app',
      },
    ];
  }
  const isServerless = resourcesOfType([table.resource.stack], 'AWS::EMRServerless::Application').length > 0;
  return metadata?.job
    ? [
        { service: 'Step Functions', detail: 'Starts the job' },
        { service: isServerless ? 'EMR Serverless' : 'EMR on EKS', detail: text(metadata.job) },
      ]
    : [{ service: 'Files', detail: 'By flowlake load' }];
}

function sourceOf({ tables, streamedFlowLogs }: Estate, stream: StreamDelivery): Stage[] {
  const preset = text(
    tables.find((table) => qualifiedName(table) === stream.table)?.resource.metadata?.preset,
  );
  const logs = streamedFlowLogs.filter(({ metadata }) => metadata?.stream === stream.table).length;
  const producer =
    logs > 0
      ? { service: 'VPC flow logs', detail: counted(logs, 'source') }
      : {
          service: preset.startsWith('connect-') ? 'Amazon Connect' : 'Producers',
          detail: 'JSON records',
        };
  if (stream.source !== undefined) return [producer, { service: 'Kinesis', detail: 'Data stream' }];
  return stream.by === 'glue' ? [producer, { service: 'Kafka', detail: 'Topic' }] : [producer];
}
