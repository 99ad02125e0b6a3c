// Turns a JSON Schema of the bridge into types: node bindings/types.js SCHEMA_FILE OUTPUT_FOLDER

import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { compile } from 'json-schema-to-typescript';
import { InputData, JSONSchemaInput, quicktype } from 'quicktype-core';

const NOTICE = 'Generated from the C# types by bindings/generate. Do not edit.';
const [schemaFile, folder] = process.argv.slice(2);
const text = await readFile(schemaFile, 'utf8');

const nameOf = ({ $ref }) => $ref?.split('/').pop();
const unique = (values) => [...new Map(values.map((value) => [JSON.stringify(value), value])).values()];

// quicktype has no tagged unions: it folds the variants into one type with optional members, and names the results by
// their common letters. Folding them here first gives names such as EffectType and EffectPublicKey.
function folded() {
  // Times stay text, since Swift's and Kotlin's default decoders cannot read RFC 3339.
  const { anyOf: roots, definitions } = JSON.parse(text, (key, value) => (key === 'format' && value === 'date-time' ? undefined : value));
  const variantsOf = (schema) => definitions[nameOf(schema)].oneOf?.flatMap(variantsOf) ?? [definitions[nameOf(schema)]];

  function member(name, schemas) {
    if (schemas.every((schema) => schema.const)) definitions[name] = { type: 'string', enum: schemas.map((schema) => schema.const) };
    else if (schemas.length > 1) definitions[name] = fold(name, schemas.flatMap(variantsOf));
    else return schemas[0];
    return { $ref: `#/definitions/${name}` };
  }

  function fold(name, variants) {
    const keys = unique(variants.flatMap((variant) => Object.keys(variant.properties)));
    const schemasOf = (key) => unique(variants.flatMap((variant) => variant.properties[key] ?? []));
    return {
      type: 'object',
      properties: Object.fromEntries(keys.map((key) => [key, member(name + key[0].toUpperCase() + key.slice(1), schemasOf(key))])),
      required: keys.filter((key) => variants.every((variant) => variant.required.includes(key))),
    };
  }

  const unions = Object.entries(definitions).filter(([, schema]) => schema.oneOf);
  Object.assign(definitions, Object.fromEntries(unions.map(([name, { oneOf }]) => [name, fold(name, oneOf.flatMap(variantsOf))])));
  for (const [name, schema] of Object.entries(definitions)) schema.title = name;
  return JSON.stringify({ roots: Object.fromEntries(roots.map((root) => [nameOf(root), root])), definitions });
}

async function throughQuicktype(lang, options) {
  const input = new JSONSchemaInput(undefined);
  await input.addSource({ name: 'bridge', uris: ['#/roots/'], schema: folded() });
  const inputData = new InputData();
  inputData.addInput(input);
  const rendererOptions = { 'acronym-style': 'original', ...options };
  const { lines } = await quicktype({ inputData, lang, rendererOptions, combineClasses: false, leadingComments: [] });
  return `// ${NOTICE}\n\n${lines.join('\n').trim()}\n`;
}

const files = {
  'passkey-core.ts': await compile(JSON.parse(text), 'BridgeMessage', {
    bannerComment: `// ${NOTICE}`,
    additionalProperties: false,
    style: { printWidth: 140, singleQuote: true },
  }),

  // With mutable members, Swift's own initializers let the optional ones be left out.
  'PasskeyCore.swift': await throughQuicktype('swift', { initializers: false, 'mutable-properties': true, sendable: true }),
  'PasskeyCore.kt': await throughQuicktype('kotlin', { framework: 'kotlinx', package: 'passkeyserver.core' }),
};
for (const [name, source] of Object.entries(files)) await writeFile(join(folder, name), source);
