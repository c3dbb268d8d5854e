import {
  mkdirSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
  type Dirent,
} from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { FlowlakeError, codeOf, messageOf } from './errors';
import { object, type JsonObject } from './json';

function children(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}

/** The names in a folder, which need not exist. */
export function entries(folder: string): string[] {
  return children(folder).map(({ name }) => name);
}

/** The files at any depth below a folder, as paths from there with forward slashes. */
export function filesBelow(folder: string): string[] {
  return children(folder).flatMap((child) =>
    child.isDirectory()
      ? filesBelow(join(folder, child.name)).map((file) => `${child.name}/${file}`)
      : child.name,
  );
}

export function hasFiles(folder: string): boolean {
  return children(folder).some((child) => !child.isDirectory() || hasFiles(join(folder, child.name)));
}

/** Makes the folder that a file will stand in. */
export function withFolder(file: string): string {
  mkdirSync(dirname(file), { recursive: true });
  return file;
}

export function move(from: string, to: string): void {
  renameSync(from, withFolder(to));
}

export function remove(path: string): void {
  rmSync(path, { recursive: true, force: true });
}

export function writeJsonFile(file: string, value: object): void {
  writeFileSync(withFolder(file), `${JSON.stringify(value)}\n`);
}

export function readJsonFile(file: string): JsonObject {
  try {
    return object(JSON.parse(readFileSync(file, 'utf8')));
  } catch (error) {
    throw new FlowlakeError(`Cannot read ${file}, which is part of the local lake: ${messageOf(error)}`);
  }
}

/** A path with forward slashes on Windows too. Elsewhere, a backslash is part of a name. */
export function withSlashes(path: string): string {
  return path.replaceAll(sep, '/');
}
