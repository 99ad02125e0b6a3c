// The sign-in screen. It is the same <passkey-sign-in> before and after the runtime arrives, so nothing typed or begun is handed over.

import { arrival, serverUrl, session } from './arrival.js';
import { readValue, writeValue } from './storage.js';

/** @typedef {HTMLElement & { state: string, reset(): void, say(notice?: { text: string, tone: string }): void }} Form */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const [app, front, slot, failure, otherAccount] = ['app', 'front', 'form', 'load-failure', 'session-account'].map(byId);
const title = document.title;

export const lost = byId('lost');
export const form = /** @type {Form} */ (document.createElement('passkey-sign-in'));

// Without a shadow root it takes the page's styles, and every password manager finds its field.
const attributes = { server: serverUrl, session, unstyled: '', 'no-recovery': '', username: arrival.username ?? '' };
for (const [name, value] of Object.entries(attributes)) form.setAttribute(name, value);
if (arrival.registerFirst) form.setAttribute('mode', 'register');
Object.assign(form, {
  setup: arrival.form,
  storage: { getItem: readValue, setItem: writeValue, removeItem: (/** @type {string} */ key) => writeValue(key, null) },
});

export function showForm() {
  const returning = !front.isConnected;
  if (returning) app.prepend(front);
  front.classList.remove('waiting');
  slot.hidden = false;
  if (form.state === 'signedin') form.reset();
  if (!form.isConnected) slot.append(form);
  if (returning) presentScreen(title);
}

/**
 * @param {string | null} text
 * @param {string} tone
 */
export function sayOnForm(text, tone) {
  form.say(text ? { text, tone } : undefined);
}

export function showWaiting() {
  front.classList.add('waiting');
  form.remove();
}

/** @param {boolean} waiting */
export function showRecoveryAwaited(waiting) {
  lost.querySelector('.spinner')?.toggleAttribute('hidden', !waiting);
}

export function showLoadFailure() {
  front.classList.remove('waiting');
  failure.hidden = false;
  lost.hidden = true;
  slot.hidden = !form.isConnected;
}

/** @param {boolean} signedIn */
export function hideFront(signedIn) {
  front.remove();
  showRecoveryAwaited(false);
  if (!signedIn) return;
  form.reset();
  otherAccount?.remove();
}

/** @param {string} screenTitle */
export function presentScreen(screenTitle) {
  document.title = screenTitle;

  // A frame must not pull the focus away from the page around it.
  if (window === top || document.hasFocus()) document.querySelector('h1')?.focus();
}
