import { Console } from 'node:console';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import pLimit from 'p-limit';
import type { Transform } from '../../assembly/stream-deliveries';
import { FlowlakeError, messageOf } from '../../core/errors';
import { object, type JsonObject } from '../../core/json';
import { ERROR_MESSAGES_VARIABLE } from '../../rows/metrics';

/** What one invocation did. */
export interface Invocation {
  readonly reply: JsonObject;
  /** The lines of JSON that it logged. */
  readonly log: readonly JsonObject[];
  /** The records that it put into the stream's source. */
  readonly put: readonly Buffer[];
}

/** Runs a transform's own bundle from the assembly, with its log and its source stream kept in this process. */
export class LocalFunction {
  private readonly handler: (event: object, context: object) => Promise<unknown>;
  private readonly inTurn = pLimit(1);
  private log: JsonObject[] = [];
  private put: Buffer[] = [];

  constructor(private readonly transform: Transform) {
    const [name = '', exported = ''] = transform.handler.split('.');
    const file = join(transform.folder, `${name}.js`);
    const load: (id: string) => unknown = createRequire(file);
    const module = { exports: {} as JsonObject };
    const stdout = { write: (text: string) => this.record(text) };
    try {
      const run = compileFunction(
        readFileSync(file, 'utf8'),
        ['module', 'exports', 'require', 'process', 'console'],
        { filename: file },
      );
      run.call(
        undefined,
        module,
        module.exports,
        (id: string): unknown => (id.startsWith('@aws-sdk/') ? this.sdk(id) : load(id)),
        Object.create(process, {
          stdout: { value: stdout },
          env: { value: { ...process.env, [ERROR_MESSAGES_VARIABLE]: '1' } },
        }),
        new Console(process.stderr),
      );
    } catch (error) {
      throw new FlowlakeError(
        `The transform of ${transform.rules.table} does not start: ${messageOf(error)}`,
      );
    }
    this.handler = module.exports[exported] as LocalFunction['handler'];
  }

  /** One at a time, as in Lambda. */
  invoke(event: object): Promise<Invocation> {
    return this.inTurn(() => this.run(event));
  }

  private async run(event: object): Promise<Invocation> {
    this.log = [];
    this.put = [];
    const deadline = Date.now() + this.transform.timeoutSeconds * 1000;
    const reply = object(
      await this.handler(event, { getRemainingTimeInMillis: () => deadline - Date.now() }),
    );
    return { reply, log: this.log, put: this.put };
  }

  private record(text: string): void {
    for (const line of text.split('\n').filter(Boolean)) {
      try {
        this.log.push(object(JSON.parse(line)));
      } catch {
        process.stderr.write(`${line}\n`);
      }
    }
  }

  /** The two calls by which the transform puts rows back. Nothing here can reach AWS. */
  private sdk(id: string): object {
    if (!/^@aws-sdk\/client-(firehose|kinesis)$/.test(id)) throw new Error(`a local run has no ${id}`);
    const send = ({ input }: Command): Promise<object> => {
      this.put.push(...input.Records.map(({ Data }) => Data));
      const accepted = input.Records.map(() => ({}));
      return Promise.resolve({ Records: accepted, RequestResponses: accepted });
    };
    class Command {
      constructor(readonly input: { Records: { Data: Buffer }[] }) {}
    }
    class Client {
      readonly send = send;
    }
    return {
      FirehoseClient: Client,
      KinesisClient: Client,
      PutRecordBatchCommand: Command,
      PutRecordsCommand: Command,
    };
  }
}
