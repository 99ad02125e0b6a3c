// What the Blazor shell needs of the browser. Shell/Browser.cs declares these functions.

import { performHttpEffect } from './exchange.js';
import { performPasskeyEffect } from './passkey-effects.js';
import { passkeySupport } from './passkeys.js';

export { formatTime, loadCatalog, translate } from './catalog.js';
export * from './page.js';
export * from './storage.js';

/** @type {Map<number, AbortController>} */
const running = new Map();

/** @param {string} serverUrl */
export async function startEvent(serverUrl) {
  const device = { ...(await passkeySupport()), origin: location.origin };
  return JSON.stringify({ type: 'start', serverUrl, session: window === top || keepsCookies() ? 'cookie' : 'token', device });
}

/**
 * @param {number} id
 * @param {string} effectJson
 */
export async function perform(id, effectJson) {
  const controller = new AbortController();
  running.set(id, controller);
  const { signal } = controller;
  const effect = JSON.parse(effectJson);
  const output = await (effect.type === 'http' ? performHttpEffect(fetch, effect, signal) : performPasskeyEffect(effect, signal));
  running.delete(id);
  return output ? JSON.stringify(output) : null;
}

/** @param {number} id */
export function abort(id) {
  running.get(id)?.abort();
}

// A frame of another site gets no SameSite cookies, and so has to hold its session as a token.
function keepsCookies() {
  document.cookie = 'passkey-probe=1; SameSite=Lax';
  const kept = document.cookie.includes('passkey-probe=1');
  document.cookie = 'passkey-probe=; SameSite=Lax; Max-Age=0';
  return kept;
}
