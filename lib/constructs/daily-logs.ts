import { Annotations, Stack, Token } from 'aws-cdk-lib';
import type { CfnTable } from 'aws-cdk-lib/aws-glue';
import type { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import { Key, type IKey } from 'aws-cdk-lib/aws-kms';
import { Bucket, type IBucket } from 'aws-cdk-lib/aws-s3';
import type { Construct } from 'constructs';
import { ACCOUNT_KEY } from '../core/daily-logs';
import { UsageError } from '../core/errors';
import { fillTemplate, prefixTemplate, splitTemplate, templateKeys } from '../core/folders';
import { ACCOUNT_ID, EXISTING_PREFIX, REGION, checkName } from '../core/names';
import type { TableDefinition } from '../core/table';
import { addTable, tableFolder } from './catalog';
import type { ILake } from './lake-interface';
import { readStatements, shareWithAnalysts } from './query-access';

/** Logs that AWS delivers to a bucket already. Nothing is ever written there. */
export interface ExistingLogs {
  /** The bucket that has the logs. Nothing is written to it. */
  readonly bucket: IBucket;

  /**
   * The folders before `AWSLogs/`, ending in a slash. `{account}` and `{region}` may stand in them.
   *
   * @default - the root of the bucket
   */
  readonly prefix?: string;

  /**
   * The customer managed key that the logs are encrypted with.
   *
   * @default - the bucket's key if it has one, otherwise none
   */
  readonly encryptionKey?: IKey;
}

/** The analysts' managed policy holds 6,144 characters, for all tables. */
const MAX_NAMED_ACCOUNTS = 3;

/** The prop for a config's `existing`. */
export function importExisting(
  scope: Construct,
  existing: { bucket: string; prefix?: string; kmsKey?: string } | undefined,
): ExistingLogs | undefined {
  if (existing === undefined) return undefined;
  const { bucket, prefix, kmsKey } = existing;
  return {
    bucket: Bucket.fromBucketName(scope, 'ExistingBucket', bucket),
    prefix,
    encryptionKey: kmsKey === undefined ? undefined : Key.fromKeyArn(scope, 'ExistingKey', kmsKey),
  };
}

/** The accounts or regions that a table projects: those that are given, or else the lake's own. */
export function placesOf(lake: ILake, what: 'account' | 'region', given: readonly string[] = []): string[] {
  const rule = what === 'account' ? ACCOUNT_ID : REGION;
  const checked = (place: string): string =>
    Token.isUnresolved(place) ? place : checkName(`An entry of ${what}s`, place, rule);
  return given.length === 0 ? [Stack.of(lake)[what]] : [...new Set(given.map(checked))];
}

/**
 * Adds a table of logs, in the lake or over an existing bucket. Returns it, and what it takes to read it.
 *
 * @param definition Its `folderTemplate` begins with `AWSLogs/`.
 */
export function addLogTable(
  scope: Construct,
  lake: ILake,
  definition: TableDefinition,
  kind: string,
  existing: ExistingLogs | undefined,
): { table: CfnTable; readAccess: PolicyStatement[] } {
  if (existing === undefined)
    return {
      table: addTable(scope, 'Table', lake, definition, { kind }),
      readAccess: readStatements(lake.bucket, `${tableFolder(lake, definition.name)}*`, undefined),
    };

  const { bucket, prefix = '', encryptionKey = bucket.encryptionKey } = existing;
  checkName('The prefix of existing logs', prefix, EXISTING_PREFIX);
  if (/(^|\/)AWSLogs\//.test(prefix))
    throw new UsageError(`The prefix of existing logs is "${prefix}", but has to end before AWSLogs/.`);
  const whole = prefixTemplate(prefix) + definition.folderTemplate;
  if (templateKeys(whole).some((key) => !templateKeys(definition.folderTemplate).includes(key)))
    throw new UsageError(
      `The prefix of existing logs is "${prefix}", but ${definition.name} has no folder for each region.`,
    );

  const { folder, template } = splitTemplate(whole);
  const location = `${bucket.s3UrlForObject()}/${folder}`;
  const table = addTable(
    scope,
    'Table',
    lake,
    { ...definition, folderTemplate: template },
    { kind, isReadOnly: true },
    location,
  );
  const readAccess = patternsOf(whole, definition).flatMap((pattern, index) =>
    // Listing the bucket and using the key need saying once.
    readStatements(bucket, pattern, encryptionKey).filter(
      ({ actions }) => index === 0 || actions.includes('s3:GetObject'),
    ),
  );
  shareWithAnalysts(lake, readAccess);
  Annotations.of(scope).addInfoV2(
    'flowlake:existing-logs',
    "If the existing logs' bucket or key is another account's, its policy has to let this account list the bucket, read the logs and decrypt them.",
  );
  return { table, readAccess };
}

/** The keys of a table's objects, with wildcards. */
function patternsOf(template: string, { partitionKeys }: TableDefinition): string[] {
  const projection = partitionKeys.find(({ name }) => name === ACCOUNT_KEY)?.projection;
  const accounts =
    projection?.type === 'enum' && projection.values.length <= MAX_NAMED_ACCOUNTS ? projection.values : ['*'];
  const pattern = template
    .replace(/\$\{(\w+)\}/g, (placeholder, key) => (key === ACCOUNT_KEY ? placeholder : '*'))
    .replace(/(\*\/)+$/, '*');
  return accounts.map((account) => fillTemplate(pattern, { [ACCOUNT_KEY]: account }));
}
