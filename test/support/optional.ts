/** Like `describe`, but skipped, and saying so, unless an environment variable is set. */
const describeWith =
  (variable: string, what = variable) =>
  (name: string, body: () => void) => {
    if (process.env[variable]) return describe(name, body);
    process.stderr.write(`SKIP ${name}: needs ${what} (see docs/verification.md)\n`);
    describe.skip(name, body);
  };

export const PUBLIC_DATA = process.env.FLOWLAKE_PUBLIC_DATA ?? '';

export const describeWithPublicData = describeWith('FLOWLAKE_PUBLIC_DATA');
export const describeWithTrino = describeWith('FLOWLAKE_TRINO');
export const describeWithPython = describeWith('FLOWLAKE_TEST_PYTHON', 'Python');
export const describeWithRegistry = describeWith('FLOWLAKE_TEST_INSTALL');
export const describeWithChromium = describeWith('FLOWLAKE_CHROMIUM', 'Chromium');
export const describeWithSpark = describeWith('FLOWLAKE_PYTHON', 'Python and Java');
export const describeLong = describeWith('FLOWLAKE_TEST_LONG');
