import { Duration } from 'aws-cdk-lib';
import { StorageClass, type LifecycleRule } from 'aws-cdk-lib/aws-s3';
import type { IConstruct } from 'constructs';
import { UsageError } from '../core/errors';

/** How long data stays, and where. Athena reads all these storage classes without a restore. */
export interface StorageSettings {
  /**
   * Delete data this long after it was written.
   *
   * @default - data is kept for good
   */
  readonly retention?: Duration;

  /**
   * Move data to S3 Standard-IA after this long: 30 days or more.
   *
   * @default - never
   */
  readonly infrequentAccessAfter?: Duration;

  /**
   * Move data to S3 Glacier Instant Retrieval after this long.
   *
   * @default - never
   */
  readonly instantRetrievalAfter?: Duration;
}

/** S3 moves nothing into Standard-IA, or on from it, in less than this. */
const INFREQUENT_ACCESS_DAYS = 30;

/** How long a deleted or overwritten object can be brought back. */
const UNDO_PERIOD = Duration.days(7);

export const ABANDONED_UPLOADS: LifecycleRule = { abortIncompleteMultipartUploadAfter: Duration.days(7) };

const retentions = new WeakMap<IConstruct, Duration | undefined>();

export function noteRetention(lake: IConstruct, { retention }: StorageSettings): void {
  retentions.set(lake, retention);
}

/** Undefined if the data is kept for good, or if its bucket's rules are not this app's to know. */
export function retentionOf(lake: IConstruct): Duration | undefined {
  return retentions.get(lake);
}

export function dataLifecycle(settings: StorageSettings): LifecycleRule {
  const infrequent = settings.infrequentAccessAfter?.toDays();
  const instant = settings.instantRetrievalAfter?.toDays();
  const atLeast = (what: string, days: number | undefined, least: number, why: string): void => {
    if (days !== undefined && days < least) {
      throw new UsageError(`${what} is ${days} days, but has to be ${least} or more: ${why}.`);
    }
  };
  atLeast('The move to Standard-IA', infrequent, INFREQUENT_ACCESS_DAYS, 'S3 allows it no sooner');
  if (infrequent !== undefined) {
    atLeast(
      'The move to Instant Retrieval',
      instant,
      infrequent + INFREQUENT_ACCESS_DAYS,
      'data stays 30 days in Standard-IA',
    );
  }
  atLeast(
    'Retention',
    settings.retention?.toDays(),
    (instant ?? infrequent ?? 0) + 1,
    'data is deleted after its last move',
  );

  const transitions = [
    { storageClass: StorageClass.INFREQUENT_ACCESS, transitionAfter: settings.infrequentAccessAfter },
    { storageClass: StorageClass.GLACIER_INSTANT_RETRIEVAL, transitionAfter: settings.instantRetrievalAfter },
  ].filter(({ transitionAfter }) => transitionAfter !== undefined);
  return {
    ...ABANDONED_UPLOADS,
    noncurrentVersionExpiration: UNDO_PERIOD,
    // S3 refuses both together; an expiration clears delete markers by itself.
    ...(settings.retention ? { expiration: settings.retention } : { expiredObjectDeleteMarker: true }),
    ...(transitions.length > 0 ? { transitions } : {}),
  };
}
