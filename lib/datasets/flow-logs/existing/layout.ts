import { prefixTemplate, splitTemplate } from '../../../core/folders';
import { ACCOUNT_PATTERN, REGION_PATTERN } from '../../../core/names';
import { folderTemplate, type FlowLogLayout } from '../layout';

/** Where AWS delivers logs that were set up elsewhere, below their bucket. */
export interface ExistingPlace {
  readonly prefix: string;
  readonly organizationFolder: string | undefined;
}

/** The folder that holds all the logs, and below it the template of one partition's. */
export function existingFolders(
  { prefix, organizationFolder }: ExistingPlace,
  layout: FlowLogLayout,
): { folder: string; template: string } {
  const below = folderTemplate(layout).replace(
    'AWSLogs/',
    organizationFolder ? `AWSLogs/${organizationFolder}/` : 'AWSLogs/',
  );
  return splitTemplate(prefixTemplate(prefix) + below);
}

/** What an S3 URL says of the logs at it or below it. Whatever the URL ends before is undefined. */
export interface UrlParts extends ExistingPlace {
  readonly bucket: string;
  readonly account: string | undefined;
  readonly region: string | undefined;
  /** As yyyy-MM-dd. */
  readonly day: string | undefined;
  readonly isHive: boolean | undefined;
  readonly isHourly: boolean | undefined;
  readonly fileName: string | undefined;
}

/** What follows AWSLogs/ and an organization's folder, from the top down. */
const LEVELS = [
  `(?<hive>aws-account-id=)?(?<account>${ACCOUNT_PATTERN})/`,
  `(?:aws-service=)?vpcflowlogs/(?:aws-region=)?(?<region>${REGION_PATTERN})/`,
  '(?:year=)?(?<year>\\d{4})/(?:month=)?(?<month>\\d\\d)/(?:day=)?(?<day>\\d\\d)/(?<hour>(?:hour=)?\\d\\d/)?',
  '(?<fileName>[^/]+)/$',
];

/** A URL may end after any level. */
const IN_URL = new RegExp(
  '^s3://(?<bucket>[^/]+)/(?<prefix>(?:.*/)?)AWSLogs/(?:(?<organization>o-[a-z0-9]+)/)?' +
    LEVELS.reduceRight((below, level) => `(?:${level}${below})?`, ''),
  's',
);

/** Reads the URL of a file, or of a folder with or without its last slash. Undefined if it has no AWSLogs/. */
export function readUrl(url: string): UrlParts | undefined {
  const found = IN_URL.exec(url.endsWith('/') ? url : `${url}/`)?.groups;
  if (found === undefined) return undefined;
  const { bucket = '', prefix = '', organization, hive, account, region, hour, fileName } = found;
  const { year = '', month = '', day } = found;
  const isBelowDay = hour !== undefined || fileName !== undefined;
  return {
    bucket,
    prefix,
    organizationFolder: organization,
    account,
    region,
    day: day && `${year}-${month}-${day}`,
    isHive: account === undefined ? undefined : hive !== undefined,
    isHourly: isBelowDay ? hour !== undefined : undefined,
    fileName,
  };
}
