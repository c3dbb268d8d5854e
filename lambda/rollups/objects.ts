import type { S3 } from '@aws-sdk/client-s3';
import { nameOf } from '../shared/error-name';

export interface Listed {
  readonly url: string;
  readonly tag: string;
  readonly modified: number;
  readonly isArchived: boolean;
}

const KEYS_PER_DELETE = 1000;

function placeOf(url: string): { Bucket: string; Key: string } {
  const [, Bucket = '', Key = ''] = /^s3:\/\/([^/]+)\/(.*)$/.exec(url) ?? [];
  return { Bucket, Key };
}

/** S3, by URL. */
export class Objects {
  constructor(private readonly s3: S3) {}

  /** All objects below a folder, or with `delimiter` those directly in it and its folders. */
  async list(folder: string, Delimiter?: '/'): Promise<{ objects: Listed[]; folders: string[] }> {
    const { Bucket, Key: Prefix } = placeOf(folder);
    const found = { objects: [] as Listed[], folders: [] as string[] };
    let ContinuationToken: string | undefined;
    do {
      const page = await this.s3.listObjectsV2({ Bucket, Prefix, Delimiter, ContinuationToken });
      for (const { Key = '', ETag = '', LastModified, StorageClass = '' } of page.Contents ?? [])
        found.objects.push({
          url: `s3://${Bucket}/${Key}`,
          tag: ETag,
          modified: LastModified?.getTime() ?? 0,
          isArchived: ['GLACIER', 'DEEP_ARCHIVE'].includes(StorageClass),
        });
      for (const { Prefix: below = '' } of page.CommonPrefixes ?? [])
        found.folders.push(`s3://${Bucket}/${below}`);
      ContinuationToken = page.NextContinuationToken;
    } while (ContinuationToken);
    return found;
  }

  /** Undefined if there is no such object. */
  async read(url: string): Promise<Buffer | undefined> {
    try {
      const { Body } = await this.s3.getObject(placeOf(url));
      return Body && Buffer.from(await Body.transformToByteArray());
    } catch (error) {
      if (nameOf(error) !== 'NoSuchKey') throw error;
      return undefined;
    }
  }

  async write(url: string, text: string): Promise<void> {
    // Without a length, the SDK logs a warning for an empty object.
    await this.s3.putObject({ ...placeOf(url), Body: text, ContentLength: Buffer.byteLength(text) });
  }

  /** When a lifecycle rule deletes an object: never if none does, and 0 if it has gone. */
  async expiry(url: string): Promise<number> {
    try {
      const { Expiration = '' } = await this.s3.headObject(placeOf(url));
      return Date.parse(/expiry-date="(.*?)"/.exec(Expiration)?.[1] ?? '') || Infinity;
    } catch (error) {
      if (nameOf(error) !== 'NotFound') throw error;
      return 0;
    }
  }

  /** The objects have to be in one bucket. */
  async remove(urls: readonly string[]): Promise<void> {
    for (let first = 0; first < urls.length; first += KEYS_PER_DELETE) {
      const places = urls.slice(first, first + KEYS_PER_DELETE).map(placeOf);
      const { Errors: [refused] = [] } = await this.s3.deleteObjects({
        Bucket: places[0]?.Bucket,
        Delete: { Objects: places.map(({ Key }) => ({ Key })), Quiet: true },
      });
      if (refused) throw new Error(`Cannot delete ${refused.Key ?? ''}: ${refused.Message ?? ''}`);
    }
  }
}
