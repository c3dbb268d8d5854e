import { requestHandler } from '../../producer/transport';
import { explainCall } from './aws-error';

export interface AwsSettings {
  readonly profile?: string;
  readonly region?: string;
  readonly endpointUrl?: string;
  /** For a server on this machine, which takes any. */
  readonly credentials?: { accessKeyId: string; secretAccessKey: string };
}

interface Config extends Pick<AwsSettings, 'credentials'> {
  readonly profile: string | undefined;
  readonly region: string | undefined;
  readonly endpoint: string | undefined;
  readonly maxAttempts: number;
  readonly logger: typeof QUIET;
  readonly requestHandler: Awaited<ReturnType<typeof requestHandler>>;
}

type Handler = (args: never) => Promise<unknown>;

/** The part of a client that is the same for all services. */
interface Client {
  readonly middlewareStack: object;
  destroy(): void;
}

interface Stack {
  add(middleware: (next: Handler, context: { commandName?: string }) => Handler, options: object): void;
}

const ignore = (): void => undefined;

/** The SDK would warn of what is meant or handled here: a profile that outranks keys, a stream that it cannot resend. */
const QUIET = { debug: ignore, info: ignore, warn: ignore, error: ignore };

/** With the SDK's backoff, about half a minute of throttling. */
const ATTEMPTS = 7;

/** The SDK's clients. Each is loaded when it is first needed, and throws only `AwsError`. */
export class Aws {
  readonly athena = this.lazy(
    'athena',
    async (config) => new (await import('@aws-sdk/client-athena')).Athena(config),
  );
  readonly cloudFormation = this.lazy(
    'cloudformation',
    async (config) => new (await import('@aws-sdk/client-cloudformation')).CloudFormation(config),
  );
  readonly dynamodb = this.lazy(
    'dynamodb',
    async (config) => new (await import('@aws-sdk/client-dynamodb')).DynamoDB(config),
  );
  readonly ec2 = this.lazy('ec2', async (config) => new (await import('@aws-sdk/client-ec2')).EC2(config));
  readonly glue = this.lazy(
    'glue',
    async (config) => new (await import('@aws-sdk/client-glue')).Glue(config),
  );
  // `Sender` does the retrying for these two, entry by entry.
  readonly firehose = this.lazy(
    'firehose',
    async (config) => new (await import('@aws-sdk/client-firehose')).Firehose({ ...config, maxAttempts: 1 }),
  );
  readonly kinesis = this.lazy(
    'kinesis',
    async (config) => new (await import('@aws-sdk/client-kinesis')).Kinesis({ ...config, maxAttempts: 1 }),
  );
  readonly stepFunctions = this.lazy(
    'states',
    async (config) => new (await import('@aws-sdk/client-sfn')).SFN(config),
  );
  readonly s3 = this.lazy('s3', async (config) => {
    const elsewhere = config.endpoint ?? process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL;
    return new (await import('@aws-sdk/client-s3')).S3({
      ...config,
      forcePathStyle: elsewhere !== undefined,
      // Existing logs may be in a bucket of another region.
      followRegionRedirects: true,
    });
  });

  private readonly opened: Client[] = [];

  constructor(private readonly settings: AwsSettings) {}

  /** Differs between AWS and each other place that calls are sent to. */
  get endpoints(): string {
    const variables = Object.entries(process.env).filter(([name]) => name.startsWith('AWS_ENDPOINT_URL'));
    return this.settings.endpointUrl ?? JSON.stringify(variables.sort());
  }

  close(): void {
    for (const client of this.opened) client.destroy();
  }

  private lazy<C extends Client>(service: string, create: (config: Config) => Promise<C>): () => Promise<C> {
    let client: Promise<C> | undefined;
    return () => (client ??= this.open(service, create));
  }

  private async open<C extends Client>(service: string, create: (config: Config) => Promise<C>): Promise<C> {
    const { profile, region, endpointUrl: endpoint, credentials } = this.settings;
    const client = await create({
      profile,
      region,
      endpoint,
      credentials,
      maxAttempts: ATTEMPTS,
      logger: QUIET,
      requestHandler: await requestHandler(),
    });
    (client.middlewareStack as Stack).add(
      (next, { commandName = '' }) =>
        (args) =>
          next(args).catch((error: unknown) => {
            throw explainCall(
              error,
              `${service}:${commandName.replace(/Command$/, '')}`,
              profile ?? process.env.AWS_PROFILE,
            );
          }),
      { step: 'initialize', priority: 'high' },
    );
    this.opened.push(client);
    return client;
  }
}
