// Describes what the built package offers to a program, from its type declarations.

import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const root = new URL('../../', import.meta.url);
const { exports: entries } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));

/** By entry point, then by exported name: whether it is a value or only a type, and the names of its members. */
export function surface() {
  const modules = Object.entries(entries).filter(([, file]) => file.endsWith('.js'));
  const declarations = (file) => fileURLToPath(new URL(file.replace(/\.js$/, '.d.ts'), root));
  const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, types: [] };
  const program = ts.createProgram(modules.map(([, file]) => declarations(file)), options);
  const checker = program.getTypeChecker();
  const isOurs = (member) => member.declarations?.some((node) => !program.isSourceFileDefaultLibrary(node.getSourceFile()));

  function describe(exported) {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const literals = type.isUnion() ? type.types.filter((choice) => choice.isStringLiteral()).map((choice) => `'${choice.value}'`) : [];
    const members = checker.getPropertiesOfType(type).filter(isOurs).map((member) => member.name);
    return [symbol.flags & ts.SymbolFlags.Value ? '(value)' : '(type)', ...[...members, ...literals].sort()];
  }

  function exportsOf(file) {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(declarations(file))));
    return Object.fromEntries(symbols.map((symbol) => [symbol.name, describe(symbol)]));
  }

  return Object.fromEntries(modules.map(([entry, file]) => [entry, exportsOf(file)]));
}

/** The entry points that are data, with patterns spelled out. */
export function dataFiles() {
  const spelledOut = (entry, file) => readdirSync(new URL(file.slice(0, -1), root)).map((name) => entry.replace('*', name));
  return Object.entries(entries)
    .filter(([, file]) => !file.endsWith('.js'))
    .flatMap(([entry, file]) => (entry.endsWith('*') ? spelledOut(entry, file) : entry));
}
