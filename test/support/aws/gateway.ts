import { createServer, request as forward, type IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { listen } from '../server';

export interface Call {
  /** As `service:Operation`. For S3 the operation is the HTTP method. */
  name: string;
  /** The JSON or form of the request. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  input: any;
  url: string;
  body: Buffer;
  /** From the signature, as `KEY/REGION`. */
  signer: string;
  /** Sends the call, or another input, on to a real server, and gives its JSON. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  passOn(input: object): Promise<any>;
}

export class Refusal {
  constructor(
    readonly code: string,
    readonly message = '',
    readonly status = 400,
    readonly headers: Record<string, string> = {},
  ) {}
}

/** An answer that is bytes, or has headers. */
export class Reply {
  constructor(
    readonly body: Buffer | string,
    readonly headers: Record<string, string> = {},
  ) {}
}

/** Closes the connection with no answer. */
export const HANG_UP = Symbol();

/** JSON, XML, an error, or nothing to leave the call to the next handler. */
type Answer = object | string | Refusal | typeof HANG_UP | undefined | void;
export type Handler = (call: Call) => Answer | Promise<Answer>;

/** One endpoint on loopback for all services. What no handler answers goes to that service's real server. */
export async function gateway(servers: Record<string, string | undefined>) {
  const calls: Call[] = [];
  const handlers: Handler[] = [];
  const server = createServer(async (request, response) => {
    const body = await buffer(request).catch(() => undefined);
    if (!body) return;
    const [, key, region, service] =
      /Credential=(.*?)\/\d+\/(.*?)\/(.*?)\//.exec(request.headers.authorization ?? '') ?? [];
    const target = request.headers['x-amz-target'] as string | undefined;
    const input = target
      ? JSON.parse(body.toString())
      : service === 's3'
        ? {}
        : Object.fromEntries(new URLSearchParams(body.toString()));
    const upstream = (bytes: Buffer) =>
      new Promise<IncomingMessage>((resolve, reject) => {
        const headers = { ...request.headers, 'content-length': bytes.length };
        for (const hop of ['expect', 'transfer-encoding']) delete headers[hop as 'expect'];
        forward(`${servers[service]}${request.url}`, { method: request.method, headers }, resolve)
          .on('error', reject)
          .end(bytes);
      });
    const call: Call = {
      name: `${service}:${target?.split('.')[1] ?? input.Action ?? request.method}`,
      input,
      url: request.url!,
      body,
      signer: `${key}/${region}`,
      passOn: async (other) =>
        JSON.parse((await buffer(await upstream(Buffer.from(JSON.stringify(other))))).toString()),
    };
    calls.push({
      ...call,
      body: service === 's3' && request.method === 'POST' ? body : Buffer.alloc(0),
      input: input.Records ? { ...input, Records: input.Records.length } : input,
    });

    let answer: Answer;
    for (const handler of [...handlers]) answer ??= await handler(call);
    if (answer === HANG_UP) request.socket.destroy();
    else if (answer instanceof Reply) response.writeHead(200, answer.headers).end(answer.body);
    else if (answer instanceof Refusal) {
      const xml = `<Error><Code>${answer.code}</Code><Message>${answer.message}</Message></Error>`;
      const wrapped =
        { s3: xml, ec2: `<Response><Errors>${xml}</Errors></Response>` }[service] ??
        `<ErrorResponse>${xml}</ErrorResponse>`;
      response
        .writeHead(answer.status, answer.headers)
        .end(target ? JSON.stringify({ __type: answer.code, message: answer.message }) : wrapped);
    } else if (answer !== undefined)
      response.end(typeof answer === 'string' ? answer : JSON.stringify(answer));
    else if (!servers[service])
      response.writeHead(400).end(JSON.stringify({ __type: 'NotServed', message: call.name }));
    else {
      // A job that is being stopped may call once more after its test has closed the real server.
      const reply = await upstream(body).catch(() => void request.socket.destroy());
      reply
        ?.on('error', () => request.socket.destroy())
        .pipe(response.writeHead(reply.statusCode!, reply.headers));
    }
  });
  return {
    ...(await listen(server)),
    calls,
    named: (name: string) => calls.filter((call) => call.name === name),
    /** The handler added last is asked first. Returns what takes it away again. */
    on(name: string | RegExp, handler: Handler) {
      const guarded: Handler = (call) =>
        (typeof name === 'string' ? call.name === name : name.test(call.name)) ? handler(call) : undefined;
      handlers.unshift(guarded);
      return () => void handlers.splice(handlers.indexOf(guarded), 1);
    },
  };
}

export type Gateway = Awaited<ReturnType<typeof gateway>>;
