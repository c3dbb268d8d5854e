import { splitS3Url } from '../../../assembly/estate';
import type { Aws } from '../../../backends/aws/clients';
import type { ObjectStore, StoredFile } from '../../../backends/object-store';
import { describeFile } from '../../../checks/doctor/file-columns';
import { FlowlakeError, messageOf } from '../../../core/errors';
import { someOf } from '../../../core/words';
import type { AdoptedSource, Proposal } from '../../dataset';
import { fieldName } from '../log-format';
import { propose, type Described } from './proposal';
import { onePerFlowLog, sampleFiles, type Sample } from './samples';

/** Proposes the config for flow logs that exist already. It only reads. */
export async function adopt({ store, aws, root, files }: AdoptedSource): Promise<Proposal | undefined> {
  const warnings: string[] = [];
  const live = root === undefined && aws ? await destinations(aws, warnings) : undefined;
  const roots = live ? [...new Set(live.values())] : [root ?? ''];
  const found: StoredFile[][] = files ? [[...files]] : [];
  for (const folder of files ? [] : roots) {
    try {
      found.push(await sampleFiles(store, folder));
    } catch (error) {
      if (!(error instanceof FlowlakeError) || roots.length === 1) throw error;
      warnings.push(`${folder} is left out: ${error.message}`);
    }
  }

  const samples = onePerFlowLog(found.flat());
  const unseen = [...(live?.keys() ?? [])].filter((id) => !samples.some(({ flowLogId }) => flowLogId === id));
  if (unseen.length > 0)
    warnings.push(
      `No file was found of ${someOf(unseen)}. Run this again once there is one, in case its format is another.`,
    );

  const described: Described[] = [];
  for (const sample of samples) {
    try {
      described.push(await describe(store, aws, sample));
    } catch (error) {
      warnings.push(
        `${sample.file.url} cannot be read, so the format of ${sample.flowLogId} is not known: ${messageOf(error)}`,
      );
    }
  }
  const proposal = propose(described);
  if (proposal === undefined && warnings.length > 0)
    throw new FlowlakeError(`No flow logs could be adopted. ${warnings.join(' ')}`);
  return proposal && { ...proposal, warnings: [...warnings, ...proposal.warnings] };
}

/** The folder that each of the region's flow logs writes to, by its id. */
async function destinations(aws: Aws, warnings: string[]): Promise<Map<string, string>> {
  const ec2 = await aws.ec2();
  const folders = new Map<string, string>();
  const elsewhere: string[] = [];
  let NextToken: string | undefined;
  do {
    const page = await ec2.describeFlowLogs({ MaxResults: 1000, NextToken });
    for (const { FlowLogId = '', LogDestination = '' } of page.FlowLogs ?? []) {
      const path = /^arn:[\w-]+:s3:::(.*?)\/*$/.exec(LogDestination)?.[1];
      if (path) folders.set(FlowLogId, `s3://${path}/AWSLogs/`);
      else elsewhere.push(FlowLogId);
    }
    NextToken = page.NextToken;
  } while (NextToken);
  if (elsewhere.length > 0) warnings.push(`Left out, since they do not write to S3: ${someOf(elsewhere)}.`);
  return folders;
}

async function describe(store: ObjectStore, aws: Aws | undefined, sample: Sample): Promise<Described> {
  const contents = await describeFile(store, sample.file);
  if (contents.format !== 'text' && contents.format !== 'parquet')
    throw new FlowlakeError(`it is ${contents.format}`);
  const names = contents.format === 'text' ? contents.header : contents.fields.map(({ name }) => name);
  const { bucket: Bucket, key: Key } = splitS3Url(sample.file.url);
  const head = aws && (await (await aws.s3()).headObject({ Bucket, Key }));
  return {
    ...sample,
    isText: contents.format === 'text',
    fields: names.map(fieldName),
    kmsKey: head?.SSEKMSKeyId,
  };
}
