// The core's requests and passkey prompts, each of which it can call off by its id.

import { performHttpEffect } from './exchange.js';
import { performPasskeyEffect } from './passkey-effects.js';

/** @type {Map<number, AbortController>} */
const running = new Map();

/**
 * Plain values in and out, which spares the start of the page the core's JSON types.
 * @param {typeof fetch} send
 * @param {number} id
 * @param {string} method
 * @param {string} url
 * @param {string[]} headers Each as `name: value`.
 * @param {boolean} cookies
 * @param {string | null} body
 */
export function performHttpWith(send, id, method, url, headers, cookies, body) {
  const effect = { method, url, headers: Object.fromEntries(headers.map((line) => line.split(': '))), cookies, body: body ?? undefined };
  return abortable(id, (signal) => performHttpEffect(send, effect, signal));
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
