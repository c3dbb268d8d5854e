import type { CfnFlowLog } from 'aws-cdk-lib/aws-ec2';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import { Construct } from 'constructs';
import { UsageError } from '../../../core/errors';
import { KEY_PREFIX, checkName } from '../../../core/names';
import { addFlowLogs, namePrefixOf } from './delivery';
import { addInventoryRole } from './inventory';
import type { FlowLogSettings, FlowLogTarget } from './settings';

export interface FlowLogSourceProps extends FlowLogSettings {
  /** What to log in this account and region. */
  readonly sources: readonly FlowLogTarget[];

  /** The lake's bucket, usually from `Bucket.fromBucketName`. */
  readonly bucket: IBucket;

  /**
   * The lake's `prefix`.
   *
   * @default - the root of the bucket
   */
  readonly prefix?: string;

  /**
   * The lake's account, if it is another than this and has `inventory` on. It gets a role that may describe the
   * network of this region, and nothing else.
   *
   * @default - this account's addresses get no names
   */
  readonly inventoryAccount?: string;
}

/**
 * Flow logs that deliver to a lake in another account or region.
 * Deploy the lake first, with this account and region among those of its `FlowLogs`.
 *
 * @example
 * new FlowLogSource(stack, 'FlowLogs', {
 *   bucket: Bucket.fromBucketName(stack, 'Lake', 'example-network-lake'),
 *   sources: ['vpc-0123456789abcdef0'],
 * });
 */
export class FlowLogSource extends Construct {
  /** A flow log for each source. */
  readonly flowLogs: readonly CfnFlowLog[];

  constructor(scope: Construct, id: string, props: FlowLogSourceProps) {
    super(scope, id);
    if (props.sources.length === 0)
      throw new UsageError(`${this.node.path} has no sources, so it would log nothing.`);
    const prefix = checkName('The prefix of the lake', props.prefix ?? '', KEY_PREFIX);
    this.flowLogs = addFlowLogs(this, props.sources, { bucket: props.bucket, prefix }, props);
    if (props.inventoryAccount !== undefined)
      addInventoryRole(this, props.inventoryAccount, namePrefixOf(props));
  }
}
