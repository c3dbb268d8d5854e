import { z } from 'zod';
import type { ConfigSection } from '../../config/section';
import { keyArn, named } from '../../config/values';
import { parseCidr } from '../../core/cidr';
import { ACCOUNT_ID, BUCKET_NAME, EXISTING_PREFIX, ORGANIZATION_ID, REGION } from '../../core/names';
import { FLOW_LOG_ID } from './existing/formats';
import { FIELDS } from './fields';
import { SOURCE_ID } from './sources';
import { MAX_RANGES, RANGE_NAME } from './traffic/address-book';

const tagKeys = z.array(z.string().min(1).max(128)).min(1).max(2).optional();

const fields = z.array(z.enum(FIELDS.vpc));

const cidr = z.string().refine((text) => parseCidr(text) !== undefined, {
  error: 'has to be an address or a CIDR block such as 10.0.0.0/16',
});

const settings = z.strictObject({
  sources: z
    .array(named(SOURCE_ID))
    .optional()
    .describe(
      'Ids of VPCs, subnets, interfaces, transit gateways and attachments. Default: a new, empty VPC.',
    ),
  existing: z
    .strictObject({
      bucket: named(BUCKET_NAME).describe('The bucket that has the logs.'),
      prefix: named(EXISTING_PREFIX)
        .optional()
        .describe('The folders before AWSLogs/. {account} and {region} may stand in them.'),
      organizationFolder: named(ORGANIZATION_ID)
        .optional()
        .describe('The folder between AWSLogs/ and the accounts, if there is one.'),
      kmsKey: keyArn.optional().describe('The customer managed key that the logs are encrypted with.'),
      otherFormats: z
        .array(
          z.strictObject({
            fields: fields.min(1).describe('The fields of this format, in the order of its lines.'),
            flowLogIds: z
              .array(named(FLOW_LOG_ID))
              .optional()
              .describe('The flow logs that have this format. Needed if another format has as many fields.'),
          }),
        )
        .optional()
        .describe('For text: the log formats besides "fields" that stand in the same folders.'),
    })
    .optional()
    .describe('Read logs where they lie, and create none. "flowlake adopt" proposes this.'),
  accounts: z
    .array(named(ACCOUNT_ID))
    .optional()
    .describe('Other accounts that deliver here. Needs "account".'),
  regions: z.array(named(REGION)).optional().describe('Other regions that deliver here. Needs "region".'),
  organizationId: named(ORGANIZATION_ID)
    .optional()
    .describe('Lets a whole organization deliver. Athena sees the accounts in "accounts".'),
  fileFormat: z.enum(['parquet', 'plain-text']).optional().describe('What AWS writes. Default: parquet.'),
  hiveCompatiblePartitions: z.boolean().optional().describe('Folders named key=value. Default: true.'),
  perHourPartition: z.boolean().optional().describe('A folder for each hour. Default: true.'),
  trafficType: z
    .enum(['ALL', 'ACCEPT', 'REJECT'])
    .optional()
    .describe('Which traffic is logged. Default: ALL.'),
  maxAggregationInterval: z
    .literal([60, 600])
    .optional()
    .describe('How many seconds a record may cover. Default: 600.'),
  fields: fields
    .min(1)
    .optional()
    .describe('The VPC log format. Default: versions 2 to 5, and reject-reason.'),
  extraFields: fields.optional().describe('Fields to log after those, such as the ECS ones.'),
  tags: z
    .strictObject({
      instance: tagKeys.describe("Keys of the tags of the interface's EC2 instance."),
      networkInterface: tagKeys.describe('Keys of the tags of the network interface.'),
      autoScalingGroup: tagKeys.describe("Keys of the tags of the instance's Auto Scaling group."),
    })
    .optional()
    .describe('Up to two tag keys for each kind of resource, whose values are logged.'),
  inventory: z
    .boolean()
    .optional()
    .describe('Record the network every hour, so that addresses get names. Default: false.'),
  rollups: z
    .boolean()
    .optional()
    .describe('Store traffic hour by hour, so that queries on it are quick. Default: false.'),
  rollupRetentionDays: z
    .int()
    .min(2)
    .optional()
    .describe('Delete rollups this long after their hour. Default: never.'),
  ownRanges: z
    .array(cidr)
    .max(MAX_RANGES)
    .optional()
    .describe('Public CIDR blocks that are your own, IPv4 or IPv6.'),
  names: z
    .record(cidr, named(RANGE_NAME))
    .optional()
    .describe('Names for addresses and CIDR blocks. The most specific wins.'),
});

export type FlowLogsConfig = z.infer<typeof settings>;

export const FLOW_LOGS_SECTION: ConfigSection<FlowLogsConfig> = {
  key: 'flowLogs',
  description: 'VPC and transit gateway flow logs.',
  schema: () => settings,
};

export const presetSettings = z.object({
  flowLogSources: z
    .array(named(SOURCE_ID))
    .optional()
    .describe('For the flow-logs preset: VPCs, subnets and interfaces.'),
  extraFields: fields
    .optional()
    .describe('For the flow-logs preset: fields to log besides the default ones.'),
});
