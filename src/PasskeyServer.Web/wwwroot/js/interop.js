// What the Blazor shell needs of the browser. Shell/Browser.cs declares these functions.

import { createPasskey, getPasskey, passkeyError } from './passkeys.js';

export { loadCatalog, translate } from './catalog.js';

/** @type {Map<number, AbortController>} */
const prompts = new Map();

/**
 * @param {number} id
 * @param {string} effectJson
 * @returns {Promise<string>} The effect's output, as JSON.
 */
export async function performPasskeyEffect(id, effectJson) {
  const { type, publicKey, ...options } = JSON.parse(effectJson);
  const controller = new AbortController();
  const prompt = { ...options, signal: controller.signal };
  prompts.set(id, controller);
  try {
    return JSON.stringify(type === 'createPasskey'
      ? { type: 'passkeyCreated', ...(await createPasskey(publicKey, prompt)) }
      : { type: 'passkeyAsserted', ...(await getPasskey(publicKey, prompt)) });
  } catch (error) {
    return JSON.stringify({ type: 'passkeyFailed', error: passkeyError(error) });
  } finally {
    prompts.delete(id);
  }
}

/** @param {number} id */
export function abortPasskeyEffect(id) {
  prompts.get(id)?.abort();
}

/** @param {string} key */
export function readValue(key) {
  return localStorage.getItem(key);
}

/**
 * @param {string} key
 * @param {string | null} value
 */
export function writeValue(key, value) {
  if (value === null) localStorage.removeItem(key);
  else localStorage.setItem(key, value);
}

let wasTyping = false;

export function removeSplash() {
  const input = /** @type {HTMLInputElement | null} */ (document.getElementById('splash-username'));
  wasTyping ||= input !== null && input === document.activeElement;
  document.getElementById('splash')?.remove();
  return input?.value ?? '';
}

/** @param {string} title */
export function presentScreen(title) {
  document.title = title;
  const input = wasTyping ? document.getElementById('username') : null;
  wasTyping = false;
  (input ?? document.querySelector('h1'))?.focus();
}
