import { Annotations } from 'aws-cdk-lib';
import { FlowLogFileFormat } from 'aws-cdk-lib/aws-ec2';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { Construct } from 'constructs';
import { addTable, addView, yieldingName } from '../../../constructs/catalog';
import type { ILake } from '../../../constructs/lake-interface';
import { readStatements, shareWithAnalysts } from '../../../constructs/query-access';
import { UsageError } from '../../../core/errors';
import { EXISTING_PREFIX, ORGANIZATION_ID, checkName } from '../../../core/names';
import { checkFormats, fieldsOfAll, namedView, numberedColumns, type TextFormat } from '../existing/formats';
import { existingFolders } from '../existing/layout';
import { AWS_DEFAULT_FIELDS } from '../fields';
import { DELIVERED_KIND, flowLogTable, type DeliveredFlows } from '../table';
import { deliveryProperties } from './delivery';
import type { VpcLogs } from './model';
import type { FlowLogSettings } from './settings';

/** VPC flow logs that AWS delivers to a bucket already. Nothing is ever written there. */
export interface ExistingFlowLogs {
  /** The bucket that has the logs. Nothing is written to it. */
  readonly bucket: IBucket;

  /**
   * The folders before `AWSLogs/`, ending in a slash. `{account}` and `{region}` may stand in them.
   *
   * @default - the root of the bucket
   */
  readonly prefix?: string;

  /**
   * The organization's id, if it is a folder between `AWSLogs/` and the accounts. One before `AWSLogs/` belongs in `prefix`.
   *
   * @default - none
   */
  readonly organizationFolder?: string;

  /**
   * The customer managed key that the logs are encrypted with.
   *
   * @default - the bucket's key if it has one, otherwise none
   */
  readonly encryptionKey?: IKey;

  /**
   * For text: the log formats besides `fields` that stand in the same folders. An empty list has lines of any other
   * length passed over, such as a transit gateway's.
   *
   * @default - every file has the format of `fields`
   */
  readonly otherFormats?: readonly TextFormat[];
}

/** Logs that were set up elsewhere have AWS's defaults, and not flowlake's, for whatever the settings leave out. */
export function withAwsDefaults<T extends FlowLogSettings>(settings: T): T {
  return {
    ...settings,
    fileFormat: settings.fileFormat ?? FlowLogFileFormat.PLAIN_TEXT,
    hiveCompatiblePartitions: settings.hiveCompatiblePartitions ?? false,
    perHourPartition: settings.perHourPartition ?? false,
    fields: settings.fields ?? AWS_DEFAULT_FIELDS.vpc,
  };
}

/** Adds the table of VPC flow logs over files where they lie. */
export function addExistingTable(
  scope: Construct,
  lake: ILake,
  flows: DeliveredFlows,
  existing: ExistingFlowLogs,
  settings: FlowLogSettings,
): VpcLogs {
  const { bucket, organizationFolder, otherFormats } = existing;
  if (organizationFolder !== undefined) checkName('organizationFolder', organizationFolder, ORGANIZATION_ID);
  const prefix = checkName('The prefix of existing logs', existing.prefix ?? '', EXISTING_PREFIX);
  if (/(^|\/)AWSLogs\//.test(prefix))
    throw new UsageError(`The prefix of existing logs is "${prefix}", but has to end before AWSLogs/.`);
  if (otherFormats && flows.layout.format !== 'text')
    throw new UsageError(
      'Parquet is read by name and needs no otherFormats. List every logged field in fields.',
    );
  const formats = otherFormats && [{ fields: flows.fields }, ...otherFormats];
  if (formats) checkFormats(formats);

  const { folder, template } = existingFolders({ prefix, organizationFolder }, flows.layout);
  const definition = {
    ...flowLogTable(flows),
    folderTemplate: template,
    ...(formats && { columns: numberedColumns(formats) }),
  };
  const flowLog = { ResourceType: 'VPC', ...deliveryProperties('vpc', '', settings), Folder: folder };
  const metadata = { kind: DELIVERED_KIND, isReadOnly: true, flowLog, formats };
  const table = addTable(
    scope,
    'VpcTable',
    lake,
    definition,
    metadata,
    `${bucket.s3UrlForObject()}/${folder}`,
  );

  const pattern = `${folder}${template.replace(/\$\{\w+\}/g, '*').replace(/(vpcflowlogs\/).*$/, '$1')}*`;
  const readAccess = readStatements(bucket, pattern, existing.encryptionKey ?? bucket.encryptionKey);
  shareWithAnalysts(lake, readAccess);
  Annotations.of(scope).addInfoV2(
    'flowlake:existing-logs',
    "If the existing logs' bucket or key is another account's, its policy has to let this account list the bucket, read the logs and decrypt them.",
  );
  if (formats === undefined) return { flows, table, source: definition, readAccess };

  const view = namedView(yieldingName(lake, `${definition.name}_by_name`), lake.name, definition, formats);
  const named = addView(scope, 'NamedView', lake, view);
  return {
    flows: { ...flows, fields: fieldsOfAll(formats) },
    table,
    source: { ...definition, view },
    readAccess,
    named,
  };
}
