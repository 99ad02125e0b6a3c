import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { createClient } from 'passkey-server-client';
import { createCore } from 'passkey-server-client/core';
import { serverUrl } from './support/fakes.js';
import { dataFiles, surface } from './support/surface.js';

const released = JSON.parse(readFileSync(new URL('../../../tests/released/1.0.0/npm.json', import.meta.url), 'utf8'));

const missing = (names, holder) => names.filter((name) => holder[name] === undefined);

const losses = (today) =>
  Object.entries(released.modules).flatMap(([entry, exports]) =>
    Object.entries(exports).flatMap(([name, parts]) =>
      parts.filter((part) => !today[entry]?.[name]?.includes(part)).map((part) => `${entry} ${name} ${part}`),
    ),
  );

test('every released export is still declared, with its members and choices', () => {
  assert.deepEqual(losses(surface()), []);
});

test('every released value can be imported', async () => {
  for (const [entry, exports] of Object.entries(released.modules)) {
    const values = Object.keys(exports).filter((name) => exports[name].includes('(value)'));
    assert.notEqual(values.length, 0);
    assert.deepEqual(missing(values, await import(`passkey-server-client${entry.slice(1)}`)), [], entry);
  }
});

test('the client and the core have their released members', () => {
  assert.deepEqual(missing(released.modules['.'].Client.slice(1), createClient({ serverUrl })), []);
  assert.deepEqual(missing(released.modules['./core'].Core.slice(1), createCore({ serverUrl })), []);
});

test('the released data files are still exported', () => {
  const today = dataFiles();
  assert.deepEqual(released.files.filter((file) => !today.includes(file)), []);
});

test('a lost entry point, export, member or choice is found, and an addition is no loss', () => {
  const today = structuredClone(released.modules);
  today['.'].Client.push('more');
  today['./more'] = {};
  assert.deepEqual(losses(today), []);

  delete today['./svelte'];
  delete today['./react'].useLogs;
  today['.'].Client = today['.'].Client.filter((name) => name !== 'login');
  today['.'].ErrorCode = today['.'].ErrorCode.filter((name) => name !== "'network'");

  const found = losses(today);
  for (const loss of ['./svelte passkeyStore (value)', './react useLogs (value)', '. Client login', ". ErrorCode 'network'"]) {
    assert.ok(found.includes(loss), loss);
  }
});
