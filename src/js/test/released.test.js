import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { createClient } from 'passkey-server-client';
import { createCore } from 'passkey-server-client/core';
import { serverUrl } from './support/fakes.js';
import { dataFiles, surface } from './support/surface.js';

const folder = new URL('../../../tests/released/', import.meta.url);
const releases = readdirSync(folder)
  .filter((name) => /^\d/.test(name))
  .map((version) => ({ version, ...JSON.parse(readFileSync(new URL(`${version}/npm.json`, folder), 'utf8')) }));

const missing = (names, holder) => names.filter((name) => holder[name] === undefined);

const losses = (released, today) =>
  Object.entries(released.modules).flatMap(([entry, exports]) =>
    Object.entries(exports).flatMap(([name, parts]) =>
      parts.filter((part) => !today[entry]?.[name]?.includes(part)).map((part) => `${entry} ${name} ${part}`),
    ),
  );

for (const released of releases) {
  test(`${released.version}: every released export is still declared, with its members and choices`, () => {
    assert.deepEqual(losses(released, surface()), []);
  });

  test(`${released.version}: every released value can be imported`, async () => {
    const entries = Object.entries(released.modules)
      .map(([entry, exports]) => [entry, Object.keys(exports).filter((name) => exports[name].includes('(value)'))])
      .filter(([, values]) => values.length > 0);
    assert.notEqual(entries.length, 0);
    for (const [entry, values] of entries) {
      assert.deepEqual(missing(values, await import(`passkey-server-client${entry.slice(1)}`)), [], entry);
    }
  });

  test(`${released.version}: the client and the core have their released members`, () => {
    assert.deepEqual(missing(released.modules['.'].Client.slice(1), createClient({ serverUrl })), []);
    assert.deepEqual(missing(released.modules['./core'].Core.slice(1), createCore({ serverUrl })), []);
  });

  test(`${released.version}: the released data files are still exported`, () => {
    const today = dataFiles();
    assert.deepEqual(released.files.filter((file) => !today.includes(file)), []);
  });
}

test('a lost entry point, export, member or choice is found, and an addition is no loss', () => {
  const [released] = releases;
  const today = structuredClone(released.modules);
  today['.'].Client.push('more');
  today['./more'] = {};
  assert.deepEqual(losses(released, today), []);

  delete today['./svelte'];
  delete today['./react'].useLogs;
  today['.'].Client = today['.'].Client.filter((name) => name !== 'login');
  today['.'].ErrorCode = today['.'].ErrorCode.filter((name) => name !== "'network'");

  const found = losses(released, today);
  for (const loss of ['./svelte passkeyStore (value)', './react useLogs (value)', '. Client login', ". ErrorCode 'network'"]) {
    assert.ok(found.includes(loss), loss);
  }
});
