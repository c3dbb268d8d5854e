import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { remove } from '../core/disk';
import { FlowlakeError } from '../core/errors';
import { checkName } from '../core/names';
import { DATASETS } from '../datasets';
import { findInputs } from '../input/files';
import { inferStream } from '../input/infer';
import type { InputFile } from '../input/input-file';
import { columnFor } from '../rows/rules';
import { STREAM_NAME } from '../rows/stream-definition';

type Inferred = NonNullable<Awaited<ReturnType<typeof inferStream>>>;

/** Of a folder or an archive, so many files are searched for logs that a dataset knows. */
const FILES_SEARCHED = 10;

/**
 * The stream that takes a sample's records. Unless it is given a name, it has the file's.
 *
 * @param onKnownLogs Hears what to do instead, if the sample holds logs that a dataset has tables for.
 */
export async function streamFromSample(
  file: string,
  onKnownLogs: (advice: string) => void,
  givenName?: string,
): Promise<Inferred & { name: string }> {
  const fromFile = columnFor(basename(file).split('.')[0] ?? '');
  const name = checkName(
    '--name',
    givenName ?? (STREAM_NAME.pattern.test(fromFile) ? fromFile : 'events'),
    STREAM_NAME,
  );
  const scratch = mkdtempSync(join(tmpdir(), 'flowlake-'));
  try {
    const inputs = await findInputs([file], scratch, scratch);
    const advice = await adviceFor(inputs);
    if (advice !== undefined) onKnownLogs(advice);
    const inferred = await inferStream(inputs);
    if (inferred === undefined)
      throw new FlowlakeError(`${file} has no JSON objects or CSV rows with names for columns.`);
    return { ...inferred, name };
  } finally {
    remove(scratch);
  }
}

async function adviceFor(inputs: readonly InputFile[]): Promise<string | undefined> {
  for (const input of inputs.slice(0, FILES_SEARCHED)) {
    for (const dataset of DATASETS) {
      const advice = await dataset.explainSample?.(input);
      if (advice !== undefined) return advice;
    }
  }
  return undefined;
}
