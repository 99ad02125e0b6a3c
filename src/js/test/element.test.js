import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { test } from 'node:test';
import { bundle, servedFile } from '../scripts/bundle.js';

test("the server's client.js is the bundle of today's source", async () => {
  assert.ok((await readFile(servedFile, 'utf8')) === (await bundle()), 'It is stale. Run: npm run bundle --workspace src/js');
});

test("the server's client.js exports what the main entry does", async () => {
  assert.deepEqual(Object.keys(await import(servedFile)), Object.keys(await import('passkey-server-client')));
});

test("the package's element can be imported on a server, and defines itself in a browser", async (t) => {
  const entry = import.meta.resolve('passkey-server-client/element');
  await import(entry);

  const define = t.mock.fn();
  Object.assign(globalThis, { HTMLElement: Object, customElements: { get: () => undefined, define } });
  await import(`${entry}?in-a-browser`);

  assert.deepEqual(define.mock.calls.map((call) => call.arguments[0]), ['passkey-sign-in']);
});
