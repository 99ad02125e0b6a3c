import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Window } from 'happy-dom';
import { createCore } from 'passkey-server-client/core';
import { MockPasskeyProvider, PasskeyProvider, useDispatch, useLogs, useViewModel } from 'passkey-server-client/react';
import { passkeyStore } from 'passkey-server-client/svelte';
import { act, createElement as h, StrictMode } from 'react';
import { renderToString } from 'react-dom/server';
import { fakeBrowser, fakeServer, fakeStorage, idle, serverUrl, storeKey, user } from './support/fakes.js';

const signOut = { type: 'auth', event: { type: 'signOut' } };

function Page() {
  const [{ auth }, dispatch, logs] = [useViewModel(), useDispatch(), useLogs()];
  return h('button', { onClick: () => dispatch(signOut) }, `${auth.type}${logs.length > 0 ? ', logged' : ''}`);
}

function returningVisitor(t) {
  fakeBrowser();
  const server = fakeServer();
  const core = createCore({ serverUrl, fetch: server.fetch, storage: fakeStorage({ [storeKey]: 'refresh' }) });
  t.after(core.dispose);
  return { core, server, app: h(StrictMode, null, h(PasskeyProvider, { core }, h(Page))) };
}

async function hydrate(app, html) {
  const window = new Window();
  Object.assign(globalThis, { window, document: window.document, IS_REACT_ACT_ENVIRONMENT: true });
  const { hydrateRoot } = await import('react-dom/client');
  const container = Object.assign(window.document.createElement('div'), { innerHTML: html });
  const mismatches = [];
  const root = await act(async () => hydrateRoot(container, app, { onRecoverableError: (error) => mismatches.push(error) }));
  assert.deepEqual(mismatches, []);
  return { button: container.querySelector('button'), unmount: () => act(async () => root.unmount()) };
}

// First, while there is no window or document.
test('on a server, React and Svelte show the loading view and start nothing', async (t) => {
  const { core, app } = returningVisitor(t);
  const start = t.mock.method(core, 'start');
  const seen = [];

  passkeyStore(core).subscribe(({ auth }) => seen.push(auth.type))();

  assert.deepEqual([renderToString(app), seen, start.mock.callCount()], ['<button>loading</button>', ['loading'], 0]);
});

test('hydration matches the server even if the core is ahead, and StrictMode spends the refresh token once', async (t) => {
  const { core, server, app } = returningVisitor(t);
  const html = renderToString(app);
  await core.start();

  const { button, unmount } = await hydrate(app, html);
  await act(idle);
  assert.equal(button.textContent, 'signedIn, logged');
  assert.equal(server.callsTo('/v1/session/refresh').length, 1);

  await act(() => (button.click(), idle()));
  assert.equal(button.textContent, 'signedOut, logged');
  await unmount();
});

test('the mock provider shows the given view and reports what is dispatched', async () => {
  const events = [];
  const view = { auth: { type: 'signedIn', user, signingOut: false } };
  const app = h(MockPasskeyProvider, { view, onDispatch: (event) => events.push(event) }, h(Page));

  const { button, unmount } = await hydrate(app, '<button>signedIn</button>');
  button.click();

  assert.deepEqual(events, [signOut]);
  await unmount();
});

test('a hook outside a provider says what is missing', () => {
  assert.throws(() => renderToString(h(Page)), /needs a PasskeyProvider/);
});
