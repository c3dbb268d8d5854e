import { Command } from 'commander';
import { addStream } from '../../config/add-stream';
import { DEFAULT_CONFIG_FILE } from '../../config/file';
import { counted } from '../../core/words';
import { streamFromSample } from '../sample';
import type { Session } from '../session';
import { print } from '../terminal';

interface Options {
  readonly name?: string;
  readonly write?: boolean;
  readonly config?: string;
}

export function inferCommand({ terminal }: Session): Command {
  return new Command('infer')
    .description("propose a stream's config from sample records")
    .argument('<file>', 'JSON, JSON lines or CSV, a folder or an archive of them, or - for standard input')
    .option('--name <name>', "the name of the stream (default: the file's)")
    .option('--write', 'add the stream to the config file')
    .option('--config <file>', `with --write: the config file (default: ${DEFAULT_CONFIG_FILE})`)
    .action(async (file: string, options: Options) => {
      const { name, stream, rows, guesses, warnings } = await streamFromSample(
        file,
        (advice) => terminal.warn(advice),
        options.name,
      );
      const config = options.config ?? DEFAULT_CONFIG_FILE;
      if (options.write) addStream(config, name, stream);
      await print(`${JSON.stringify({ streams: { [name]: stream } }, null, 2)}\n`);
      const check = `Check the types${stream.key ? '' : ', and add a "key" if rows have one'}.`;
      terminal.info(
        `From ${counted(rows, 'row')}. ${options.write ? `Added ${name} to ${config}. ${check}` : `${check} Put it under "streams" in the config, or run this again with --write.`}`,
      );
      for (const guess of guesses) terminal.info(guess);
      for (const warning of warnings) terminal.warn(warning);
    });
}
