import { UsageError } from '../../core/errors';
import { BUCKET_NAME, EXISTING_PREFIX, checkName } from '../../core/names';
import type { InputFile } from '../../input/input-file';
import type { Proposal, Starter } from '../dataset';
import { FLOW_LOGS_SECTION, type FlowLogsConfig } from './config';
import { readUrl } from './existing/layout';
import { isFlowLog } from './reader/recognise';
import { SOURCE_ID } from './sources';

const FLAG = '--flow-logs';

/** A new lake should name its addresses and answer quickly. */
const NEW_LAKE = { inventory: true, rollups: true };

const S3_SCHEME = /^s3:\/\//i;

/** What holds for existing logs where the config leaves a key out. */
const ASSUMED = {
  fields: "AWS's 14 default fields",
  fileFormat: 'text files',
  hiveCompatiblePartitions: 'plain folder names',
  perHourPartition: 'a folder for each day',
  accounts: "the lake's own account",
  regions: "the lake's own region",
} satisfies Partial<Record<keyof FlowLogsConfig, string>>;

export const STARTER: Starter = {
  flag: FLAG,
  argument: '<where>',
  description:
    'the VPCs to log, as ids with commas between them, or s3://BUCKET/PREFIX if they log there already',
  propose: (where) => (S3_SCHEME.test(where) ? inBucket(where) : ofSources(where)),
};

export async function explainSample(input: InputFile): Promise<string | undefined> {
  if (!(await isFlowLog(input))) return undefined;
  return (
    `${input.name} holds flow logs, which have their own tables and queries and need no stream from a sample. ` +
    `Give init ${FLAG} with the ids to log, or with s3://BUCKET/PREFIX if the logs are there already. ` +
    '"flowlake adopt" proposes the config that fits such a bucket.'
  );
}

function inBucket(url: string): Proposal {
  const settings = shownBy(url.replace(S3_SCHEME, 's3://'));
  const assumed = Object.entries(ASSUMED).filter(([key]) => !(key in settings));
  // An inventory of listed accounts needs the lake's own, and a URL does not tell where the lake will be.
  const inventory = settings.accounts === undefined;
  return {
    config: { [FLOW_LOGS_SECTION.key]: { ...settings, ...NEW_LAKE, inventory } },
    notes: inventory
      ? []
      : [
          'The lake reads only the account in the URL: list any others in flowLogs.accounts. ' +
            'To give addresses names, set "account" and "region" to where you deploy, and flowLogs.inventory to true.',
        ],
    warnings: [
      `The config assumes what the URL does not show: ${assumed.map(([, words]) => words).join(', ')}. ` +
        'Its "since" hides logs of earlier years. For the settings that fit the bucket, run: flowlake adopt --aws',
    ],
  };
}

/** The console's button copies the URL of whichever folder or file is open, so it may show any part of the layout. */
function shownBy(url: string): FlowLogsConfig {
  const parts = readUrl(url);
  if (parts === undefined) {
    const [bucket = '', ...folders] = url.replace(S3_SCHEME, '').replace(/\/+$/, '').split('/');
    return { existing: placeOf(bucket, folders.map((folder) => `${folder}/`).join('')) };
  }
  const { bucket, prefix, organizationFolder, account, region, isHive, isHourly, fileName } = parts;
  const fileFormat = formatOf(fileName);
  return {
    existing: { ...placeOf(bucket, prefix), ...(organizationFolder && { organizationFolder }) },
    ...(account && { accounts: [account] }),
    ...(region && { regions: [region] }),
    ...(fileFormat && { fileFormat }),
    ...(isHive !== undefined && { hiveCompatiblePartitions: isHive }),
    ...(isHourly !== undefined && { perHourPartition: isHourly }),
  };
}

function placeOf(bucket: string, prefix: string): { bucket: string; prefix?: string } {
  return {
    bucket: checkName(`The bucket in ${FLAG}`, bucket, BUCKET_NAME),
    ...(prefix && { prefix: checkName(`The prefix in ${FLAG}`, prefix, EXISTING_PREFIX) }),
  };
}

function formatOf(fileName: string | undefined): FlowLogsConfig['fileFormat'] {
  if (fileName?.endsWith('.log.parquet')) return 'parquet';
  return fileName?.endsWith('.log.gz') ? 'plain-text' : undefined;
}

function ofSources(ids: string): Proposal {
  const sources = [...new Set(ids.split(/[\s,;]+/).filter(Boolean))];
  if (sources.length === 0) throw new UsageError(`${FLAG} is empty. Give ids, or s3://BUCKET/PREFIX.`);
  for (const id of sources) checkName(`An entry of ${FLAG}`, id, SOURCE_ID);
  return { config: { [FLOW_LOGS_SECTION.key]: { sources, ...NEW_LAKE } }, notes: [], warnings: [] };
}
