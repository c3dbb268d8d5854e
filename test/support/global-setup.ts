import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { buildSync } from 'esbuild';
import { NEEDS_PYTHON, ensureEnvironment, findPython } from '../../lib/local/python';
import { NEEDS_JAVA, hasJava } from '../../lib/local/spark/process';

const ROOT = join(__dirname, '..', '..');

export function testPython() {
  const requirements = ['test', 'spark'].map((folder) => join(ROOT, folder, 'requirements.txt'));
  return ensureEnvironment(join(ROOT, '.cache', 'python'), requirements, console.error);
}

/** Tests start the command line a hundred times, and from dist/ it starts in half the time. */
function compileCommandLine() {
  buildSync({
    ...{ absWorkingDir: ROOT, outdir: 'dist', platform: 'node', format: 'cjs', logLevel: 'error' },
    entryPoints: ['bin/*.ts', 'lib/**/*.ts', 'lib/**/*.sql', 'lib/assembly/cost/prices.json'],
    loader: { '.sql': 'copy', '.json': 'copy' },
  });
}

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return ['google-chrome', 'chromium', 'chromium-browser']
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
}

/** Installs the Python tools that some tests need. Without Python, Java or Chromium those are skipped, except in CI. */
export default function setUp() {
  compileCommandLine();
  const [python, java] = [findPython(), hasJava()];
  const missing = [...(python ? [] : [NEEDS_PYTHON]), ...(java ? [] : [NEEDS_JAVA])];
  const chromium = process.env.FLOWLAKE_CHROMIUM || findChromium();
  if (chromium) process.env.FLOWLAKE_CHROMIUM = chromium;
  else missing.push('Chromium');
  if (missing.length > 0) {
    const message = `For all tests, install ${missing.join(' and ')}.`;
    if (process.env.CI) throw new Error(message);
    console.error(`\n${message}`);
  }
  if (python) process.env.FLOWLAKE_TEST_PYTHON = testPython();
  if (python && java) process.env.FLOWLAKE_PYTHON = process.env.FLOWLAKE_TEST_PYTHON;
}
