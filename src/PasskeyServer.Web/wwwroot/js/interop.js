// What the Blazor shell needs of the browser. Shell/Browser.cs declares these functions.

import { arrival, session } from './arrival.js';
import { performHttpEffect } from './exchange.js';
import { performPasskeyEffect } from './passkey-effects.js';
import { passkeySupport } from './passkeys.js';
import { coreNeeded, fetchUnlessAnswered } from './runtime.js';

export { currentPlace, forgetLink, showPlace } from './arrival.js';
export { formatTime, loadCatalog, translate } from './catalog.js';
export { hideFront, presentScreen, sayOnForm, showForm } from './front.js';
export * from './page.js';
export { watchSignIns } from './runtime.js';
export * from './storage.js';
export { announceSession, goBack } from './way-back.js';

/** @type {Map<number, AbortController>} */
const running = new Map();
const support = passkeySupport();

/** What the core starts with, once it is needed. */
export async function surroundings() {
  const device = await support;
  await coreNeeded();
  return { ...device, origin: location.origin, cookies: session === 'cookie', fresh: arrival.fresh };
}

/**
 * Plain values in and out, which spares the start of the page the core's JSON types.
 * @param {number} id
 * @param {string} method
 * @param {string} url
 * @param {string[]} headers Each as `name: value`.
 * @param {boolean} cookies
 * @param {string | null} body
 */
export function performHttp(id, method, url, headers, cookies, body) {
  const effect = { method, url, headers: Object.fromEntries(headers.map((line) => line.split(': '))), cookies, body: body ?? undefined };
  return abortable(id, (signal) => performHttpEffect(fetchUnlessAnswered, effect, signal));
}

/**
 * @param {number} id
 * @param {string} effectJson
 */
export async function performPasskey(id, effectJson) {
  const output = await abortable(id, (signal) => performPasskeyEffect(JSON.parse(effectJson), signal));
  return output ? JSON.stringify(output) : null;
}

/** @param {number} id */
export function abort(id) {
  running.get(id)?.abort();
}

/**
 * @template T
 * @param {number} id
 * @param {(signal: AbortSignal) => Promise<T>} work
 */
function abortable(id, work) {
  const controller = new AbortController();
  running.set(id, controller);
  return work(controller.signal).finally(() => running.delete(id));
}
