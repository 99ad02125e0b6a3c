import { createClient } from 'passkey-server-client';
import { fakeBrowser, fakeServer, fakeStorage, idle, serverUrl } from './fakes.js';

/** A client between a fake browser and a fake server, on a fake clock. */
export function setUp(t, options) {
  t.mock.timers.enable({ apis: ['setTimeout', 'Date'] });
  const [browser, server, storage] = [fakeBrowser(options), fakeServer(), fakeStorage()];
  const newTab = () => createClient({ serverUrl: `${serverUrl}/`, fetch: server.fetch, storage, ...options });
  const pass = (seconds) => (t.mock.timers.tick(seconds * 1000), idle());
  return { browser, server, storage, client: newTab(), newTab, pass };
}
