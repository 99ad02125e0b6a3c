// Fills src/generated from the files that other parts of the repository own, so that the package keeps no copy of them.

import { copyFile, mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import openapiTypes, { astToString } from 'openapi-typescript';

export const repository = new URL('../../../', import.meta.url);
const page = new URL('src/PasskeyServer.Web/wwwroot/', repository);
const generated = new URL('../src/generated/', import.meta.url);

const readJson = async (url) => JSON.parse(await readFile(url, 'utf8'));

async function apiTypes() {
  const document = await readJson(new URL('docs/openapi.json', repository));

  // The document names the codes in prose, since an enum would make every new one a breaking change for other generators.
  const codes = document.components.schemas.Problem.properties.code.description.match(/: ([a-z_, ]+)\.$/)?.[1].split(', ');
  if (!codes) throw new Error('The description of Problem.code in docs/openapi.json no longer ends in a list of codes.');
  return `${astToString(await openapiTypes(document))}export type ServerErrorCode = ${codes.map((code) => `"${code}"`).join(' | ')};\n`;
}

// The page's catalogs hold all its text; the core's messages are the keys such as "message.NameRequired".
async function messagesOf(file) {
  const entries = Object.entries(await readJson(new URL(`locales/${file}`, page))).filter(([key]) => key.startsWith('message.'));
  return Object.fromEntries(entries.map(([key, text]) => [key.replace(/^message\.(.)/, (_, first) => first.toLowerCase()), text]));
}

await rm(generated, { recursive: true, force: true });
await mkdir(new URL('locales/', generated), { recursive: true });
for (const file of ['exchange.js', 'passkeys.js', 'passkey-effects.js']) {
  await copyFile(new URL(`js/${file}`, page), new URL(file, generated));
}
await copyFile(new URL('bindings/passkey-core.ts', repository), new URL('passkey-core.ts', generated));
await writeFile(new URL('api.ts', generated), await apiTypes());
await writeFile(new URL('english.ts', generated), `export const english = ${JSON.stringify(await messagesOf('en.json'), null, 2)};\n`);

// All that the form can say before the server has answered. The rest stays out of its bundle, and comes in the visitor's language.
const { retry, 'message.NetworkFailed': text } = await readJson(new URL('locales/en.json', page));
await writeFile(new URL('unreachable.ts', generated), `export const unreachable = ${JSON.stringify({ text, retry })};\n`);
for (const file of await readdir(new URL('locales/', page))) {
  await writeFile(new URL(`locales/${file}`, generated), JSON.stringify(await messagesOf(file), null, 2));
}
