import { createHash } from 'node:crypto';
import { Refusal, Reply, type Gateway } from './gateway';

export interface HeldObject {
  body: Buffer | string;
  modified?: number;
  expires?: number;
  storageClass?: string;
  kmsKey?: string;
}

/** Few, so that every listing has pages. */
const PAGE = 7;

/** S3 in memory. The objects are by their URLs. */
export function serveS3(server: Gateway) {
  const objects = new Map<string, HeldObject>();
  const tagOf = ({ body }: HeldObject) => `"${createHash('md5').update(body).digest('hex')}"`;
  const urlOf = (path: string) => `s3:/${decodeURIComponent(path.split('?')[0])}`;

  function list(bucket: string, query: URLSearchParams) {
    const start = `${bucket}${query.get('prefix') ?? ''}`;
    const names = [...objects.keys()]
      .filter((url) => url.startsWith(start))
      .map((url) => (query.has('delimiter') ? url.slice(0, url.indexOf('/', start.length) + 1) || url : url));
    const rest = [...new Set(names)].sort().filter((url) => url > (query.get('continuation-token') ?? ''));
    const entries = rest.slice(0, PAGE).map((url) => {
      const key = url.slice(bucket.length);
      const held = objects.get(url);
      if (!held) return `<CommonPrefixes><Prefix>${key}</Prefix></CommonPrefixes>`;
      return `<Contents><Key>${key}</Key><ETag>${tagOf(held)}</ETag><Size>${Buffer.byteLength(held.body)}</Size>
        <LastModified>${new Date(held.modified ?? 0).toISOString()}</LastModified><StorageClass>${held.storageClass ?? 'STANDARD'}</StorageClass></Contents>`;
    });
    const next = rest.length > PAGE ? `<NextContinuationToken>${rest[PAGE - 1]}</NextContinuationToken>` : '';
    return `<ListBucketResult>${entries.join('')}${next}</ListBucketResult>`;
  }

  server.on('s3:GET', ({ url }) => {
    const query = new URL(url, server.endpoint).searchParams;
    if (query.has('list-type')) return list(urlOf(url).replace(/\/?$/, '/'), query);
    const held = objects.get(urlOf(url));
    return held ? new Reply(held.body) : new Refusal('NoSuchKey', '', 404);
  });
  server.on('s3:HEAD', ({ url }) => {
    const held = objects.get(urlOf(url));
    if (!held) return new Refusal('NotFound', '', 404);
    return new Reply('', {
      ...(held.expires && {
        'x-amz-expiration': `expiry-date="${new Date(held.expires).toUTCString()}", rule-id="r"`,
      }),
      ...(held.kmsKey && { 'x-amz-server-side-encryption-aws-kms-key-id': held.kmsKey }),
    });
  });
  server.on('s3:PUT', ({ url, body }) => {
    objects.set(urlOf(url), { body });
    return '';
  });
  server.on('s3:POST', ({ url, body }) => {
    for (const [, key] of body.toString().matchAll(/<Key>(.*?)<\/Key>/g))
      objects.delete(urlOf(url).replace(/\/?$/, '/') + key);
    return '<DeleteResult/>';
  });
  return objects;
}

/** Answers as S3 does when a bucket, given as its URL, is asked for in a region that is not its own. */
export function serveFromRegion(server: Gateway, bucket: string, region: string) {
  server.on(/^s3:/, ({ url, signer }) =>
    `s3:/${url}`.startsWith(bucket) && !signer.endsWith(`/${region}`)
      ? new Refusal('PermanentRedirect', 'Use the specified endpoint.', 301, {
          'x-amz-bucket-region': region,
        })
      : undefined,
  );
}
