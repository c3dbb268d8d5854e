// Athena, Glue and S3 on loopback, with the tables of a synthesized estate, for the function that writes rollups.
import { Athena } from '@aws-sdk/client-athena';
import { Glue } from '@aws-sdk/client-glue';
import { S3 } from '@aws-sdk/client-s3';
import { createHandler } from '../../../lambda/rollups';
import type { Account } from '../../engines/iam/account';
import { Refusal, type Gateway } from './gateway';
import { serveS3 } from './s3';

jest.mock('../../../lambda/shared/metrics', () => ({
  ...jest.requireActual('../../../lambda/shared/metrics'),
  logJson: (entries: object[]) => logged.push(...entries),
}));

/** The metrics that the function has logged. */
export const logged: object[] = [];

/** The rows of a SELECT, as text, by their hour. */
export type Evaluate = (select: string) => Promise<Record<string, string[]>> | Record<string, string[]>;

/** What becomes of a query. One that is requeued leaves the files of its first try beside those of its second. */
export type Fate = 'succeeds' | 'fails' | 'is requeued' | 'hits the limit' | 'hangs' | 'is throttled';

export const SCAN_LIMIT = 1000;

export function serveRollups(server: Gateway, account: Account, evaluate: Evaluate) {
  const objects = serveS3(server);
  const tables = account
    .all('AWS::Glue::Table')
    .map(({ properties }) => structuredClone(properties.TableInput));
  const settings = JSON.parse(
    account.all('AWS::Events::Rule', 'FlowLogsRollup')[0].properties.Targets[0].Input,
  );
  const world = {
    objects,
    settings,
    now: Date.parse('2025-03-03T12:20:00Z'),
    /** Locations by `dt hour`. */
    partitions: new Map<string, string>(),
    selects: [] as string[],
    scanned: 1,
    mostAtOnce: 0,
    fate: (): Fate => 'succeeds',
    table: (name: string) => tables.find(({ Name }) => Name === name),
    /** What a query reads of an hour now. */
    stored: (hour: string) =>
      [...objects]
        .filter(([url]) => url.startsWith(world.partitions.get(hour) ?? 'none'))
        .flatMap(([, { body }]) => JSON.parse(body.toString()))
        .sort(),
    status: () =>
      String(objects.get(`${world.table(settings.status).StorageDescriptor.Location}status.json`)?.body ?? '')
        .split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line)),
    /** Queries go on when the function that started them has died. */
    finishOrphans: () => [...running].forEach((id) => finish(id)),
    run,
    runWithOwnClients,
  };
  const clock = { now: () => world.now, sleep: async (millis: number) => void (world.now += millis) };
  const context = { getRemainingTimeInMillis: () => 580_000 };

  server.on('glue:GetTable', ({ input }) => ({
    Table: { ...world.table(input.Name), DatabaseName: input.DatabaseName },
  }));
  server.on('glue:GetPartitions', ({ input }) => ({
    Partitions: [...world.partitions]
      .filter(([hour]) => input.Expression === `dt = '${hour.slice(0, 10)}'`)
      .map(([hour, Location]) => ({ Values: hour.split(' '), StorageDescriptor: { Location } })),
  }));
  server.on(/^glue:(Create|Update|Delete)Partition$/, ({ name, input }) => {
    const hour = (input.PartitionValues ?? input.PartitionInput.Values).join(' ');
    if (world.partitions.has(hour) === name.includes('Create'))
      return new Refusal(name.includes('Create') ? 'AlreadyExistsException' : 'EntityNotFoundException');
    if (input.PartitionInput) world.partitions.set(hour, input.PartitionInput.StorageDescriptor.Location);
    else world.partitions.delete(hour);
    return {};
  });

  const queries = new Map<string, { folder: string; rows: Record<string, string[]>; fate: Fate }>();
  const running = new Set<string>();
  const manifestOf = (id: string) => `${account.bucket('Results')}results/${id}-manifest.csv`;
  /** One file for each row. */
  function write(id: string, name: string, most = Infinity) {
    const { folder, rows } = queries.get(id)!;
    return Object.entries(rows).flatMap(([hour, texts]) =>
      texts.slice(0, most).map((text, n) => {
        objects.set(`${folder}hour=${hour}/${name}-${n}`, { body: JSON.stringify([text]) });
        return `${folder}hour=${hour}/${name}-${n}`;
      }),
    );
  }
  function finish(id: string) {
    const { fate } = queries.get(id)!;
    if (!running.delete(id) || !['succeeds', 'is requeued'].includes(fate)) return;
    objects.set(manifestOf(id), { body: write(id, fate === 'succeeds' ? 'first' : 'second').join('\n') });
  }
  server.on('athena:GetWorkGroup', () => ({
    WorkGroup: { Configuration: { BytesScannedCutoffPerQuery: SCAN_LIMIT } },
  }));
  server.on('athena:StartQueryExecution', async ({ input }) => {
    // A query's id begins with its workgroup's name, by which the IAM tests know its resource.
    const id = `${input.WorkGroup}/${input.ClientRequestToken}`;
    const [, select, folder] = /^UNLOAD \((.*)\)\nTO '(.*)' WITH .*partitioned_by = ARRAY\['hour'\]\)$/.exec(
      input.QueryString,
    )!;
    const fate = world.fate();
    if (fate === 'is throttled') return new Refusal('TooManyRequestsException', 'Too many queries');
    world.selects.push(select);
    queries.set(id, { folder, fate, rows: await evaluate(select) });
    world.mostAtOnce = Math.max(world.mostAtOnce, running.add(id).size);
    write(id, 'first', 1);
    return { QueryExecutionId: id };
  });
  server.on('athena:GetQueryExecution', ({ input: { QueryExecutionId: id } }) => {
    const { fate } = queries.get(id)!;
    if (fate === 'hangs') world.now += 120_000;
    else finish(id);
    const State =
      { fails: 'FAILED', 'hits the limit': 'CANCELLED', hangs: 'RUNNING' }[fate as string] ?? 'SUCCEEDED';
    const Statistics = { DataScannedInBytes: world.scanned, DataManifestLocation: manifestOf(id) };
    return { QueryExecution: { Status: { State, StateChangeReason: `It ${fate}` }, Statistics } };
  });
  server.on('athena:StopQueryExecution', ({ input }) => (running.delete(input.QueryExecutionId), {}));

  /** One run of the real handler. If it is killed, no call after that many reaches the server. */
  async function run(killedAfter = Infinity) {
    const config = { endpoint: server.endpoint, maxAttempts: 1 };
    const clients = { athena: new Athena(config), glue: new Glue(config), s3: new S3(config) };
    const underWay = new Set<Promise<unknown>>();
    let calls = 0;
    for (const client of Object.values(clients))
      (client as S3).middlewareStack.add(
        (next) => (args) => {
          if (calls++ >= killedAfter) return Promise.reject(new Error('killed'));
          const answer = next(args);
          underWay.add(answer);
          return answer;
        },
        { step: 'initialize' },
      );
    try {
      await createHandler(clock, clients)(settings, context);
    } catch (error) {
      if (calls <= killedAfter) throw error;
    } finally {
      calls = killedAfter = Infinity;
      await Promise.allSettled(underWay);
      for (const client of Object.values(clients)) client.destroy();
    }
  }

  /** One run with the clients that the function makes for itself. */
  async function runWithOwnClients() {
    const environment = jest.replaceProperty(process, 'env', {
      ...process.env,
      AWS_ENDPOINT_URL: server.endpoint,
    });
    try {
      await createHandler(clock)(settings, context);
    } finally {
      environment.restore();
    }
  }
  return world;
}

export type RollupWorld = ReturnType<typeof serveRollups>;
