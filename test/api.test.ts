// What programs may rely on. The snapshot is the report: add to it, and change or remove nothing in it.
import { join } from 'node:path';
import ts from 'typescript';
import { commandLine } from '../lib/cli/main';
import { configJsonSchema } from '../lib/config/schema';
import { synthEstate } from './support/app';
import { ROOT } from './support/files';

test('exports', () => {
  const entries = ['lib/index.ts', 'lib/producer/index.ts'];
  const { options } = ts.getParsedCommandLineOfConfigFile(join(ROOT, 'tsconfig.json'), {}, ts.sys as never)!;
  const program = ts.createProgram(
    entries.map((entry) => join(ROOT, entry)),
    options,
  );
  const checker = program.getTypeChecker();
  const spelled = (symbol: ts.Symbol) =>
    checker
      .typeToString(checker.getTypeOfSymbol(symbol), undefined, ts.TypeFormatFlags.NoTruncation)
      .replace(/import\(".*?"\)\./g, '');
  const isOwnAndPublic = (member: ts.Symbol) =>
    member.declarations?.every(
      (node) =>
        !node.getSourceFile().fileName.includes('node_modules') &&
        !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier),
    ) && !member.getJsDocTags().some(({ name }) => name === 'internal');

  function describeExport(alias: ts.Symbol) {
    const symbol = checker.getAliasedSymbol(alias);
    if (symbol.flags & ts.SymbolFlags.TypeAlias)
      return [
        symbol
          .declarations![0].getText()
          .replace(/^export |\s+/g, ' ')
          .trim(),
      ];
    if (!(symbol.flags & ts.SymbolFlags.Type)) return [`${symbol.name}: ${spelled(symbol)}`];
    const members = checker.getDeclaredTypeOfSymbol(symbol).getProperties().filter(isOwnAndPublic);
    return [
      [
        symbol.name,
        ...checker
          .getTypeOfSymbol(symbol)
          .getConstructSignatures()
          .map((one) => checker.signatureToString(one)),
      ].join(''),
      ...members.map(
        (member) =>
          `  ${member.name}${member.flags & ts.SymbolFlags.Optional ? '?' : ''}: ${spelled(member).replace(member.flags & ts.SymbolFlags.Optional ? / \| undefined$/ : /$/, '')}`,
      ),
    ];
  }
  for (const entry of entries) {
    const exported = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(join(ROOT, entry))!)!,
    );
    expect(exported.flatMap(describeExport).join('\n')).toMatchSnapshot(entry);
  }
});

test('commands', () => {
  const lines = commandLine({} as never).commands.map((command) =>
    [command.name(), command.usage().replace('[options]', ''), ...command.options.map(({ flags }) => flags)]
      .join(' ')
      .replace(/ +/g, ' '),
  );
  expect(lines.join('\n')).toMatchSnapshot();
});

test('config keys', () => {
  type Schema = { properties?: Record<string, Schema>; additionalProperties?: Schema };
  const keys = ({ properties = {}, additionalProperties }: Schema, path: string): string[] => [
    ...Object.entries(properties).flatMap(([key, inner]) => [path + key, ...keys(inner, `${path}${key}.`)]),
    ...(additionalProperties ? keys(additionalProperties, `${path}*.`) : []),
  ];
  expect(keys(configJsonSchema(), '').join('\n')).toMatchSnapshot();
});

test('tables, views and saved queries', () => {
  const { tables, views, itemTables, queries } = synthEstate('examples/whole-estate.json');
  const relations = [...tables, ...views, ...itemTables].map(
    ({ name, columns }) => `${name}: ${columns.map((column) => column.name).join(' ')}`,
  );
  expect([...relations, queries.map(({ name }) => name).join(' ')].join('\n')).toMatchSnapshot();
});
