import { readFileSync, readdirSync } from 'node:fs';
import { ScratchFiles } from '../../lib/input/scratch-files';
import { scratch } from '../support/files';

function written(files: ScratchFiles, ...texts: string[]) {
  const file = files.take();
  for (const text of texts) file.append(text);
  file.end();
  return file;
}

test('a file that is used again has nothing of its last use', () => {
  const files = new ScratchFiles(scratch());
  const first = written(files, 'a long line\n', 'and another\n');
  const other = written(files, 'other\n');
  files.giveBack(first);
  const second = written(files, 'one\n', 'two\n');

  expect(second.path).toBe(first.path);
  expect(readFileSync(second.path, 'utf8')).toBe('one\ntwo\n');
  expect(readFileSync(other.path, 'utf8')).toBe('other\n');
});

test('few of the files that are given back stay on disk', () => {
  const folder = scratch();
  const files = new ScratchFiles(folder);
  for (const file of Array.from({ length: 300 }, () => written(files, 'a\n'))) files.giveBack(file);

  expect(readdirSync(folder).length).toBeLessThan(50);
});
