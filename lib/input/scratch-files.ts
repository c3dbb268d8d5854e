// Writing over a file costs the system about half as much as making one and deleting it, so temporary files are used again.
import { closeSync, constants, openSync, truncateSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { remove } from '../core/disk';

/** Spare files take room on disk. These are enough for logs that come in order of time. */
const MAX_SPARE = 48;

/** A temporary file of ASCII text. It is open only during a write, since there may be thousands. */
export class ScratchFile {
  private size = 0;

  constructor(readonly path: string) {}

  append(text: string): void {
    const file = openSync(this.path, constants.O_WRONLY | constants.O_CREAT);
    try {
      let written = 0;
      while (written < text.length)
        written += writeSync(file, text.slice(written), this.size + written, 'latin1');
      this.size += written;
    } finally {
      closeSync(file);
    }
  }

  /** Cuts off what is left of the file's last use. Call it before the file is read. */
  end(): void {
    truncateSync(this.path, this.size);
  }
}

/** Hands out the files of a folder, which its owner deletes. */
export class ScratchFiles {
  private readonly spare: string[] = [];
  private made = 0;

  constructor(private readonly folder: string) {}

  take(): ScratchFile {
    return new ScratchFile(this.spare.pop() ?? join(this.folder, `scratch-${this.made++}`));
  }

  giveBack({ path }: ScratchFile): void {
    if (this.spare.length < MAX_SPARE) this.spare.push(path);
    else remove(path);
  }
}
