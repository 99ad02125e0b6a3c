// The parts of the page that Blazor cannot reach: the address bar, the focus, the static splash, the clipboard and downloads.

import { readValue, writeValue } from './storage.js';

const SIGNED_IN_KEY = 'passkey-server.signed-in';

let wasTyping = false;
/** @type {boolean | undefined} */
let announced;

/** Whether the first screen will probably be the sign-in form. */
export function expectsSignInForm() {
  return !location.hash.includes('enroll=') && readValue(SIGNED_IN_KEY) === null;
}

/** @param {boolean} signedIn */
export function announceSession(signedIn) {
  if (announced === signedIn) return;
  announced = signedIn;
  writeValue(SIGNED_IN_KEY, signedIn ? 'yes' : null);

  // Only a page in top_origins can be the parent, and it learns nothing but this one bit.
  if (window !== parent) parent.postMessage({ source: 'passkey-server', signedIn }, '*');
}

/** @param {(url: string) => void} opened */
export function watchLinks(opened) {
  addEventListener('hashchange', (event) => opened(event.newURL));
  opened(location.href);
}

// Not before the link is used: "Open in browser" in a mail app's web view passes on the address as it then is.
export function forgetLink() {
  if (location.hash) history.replaceState(null, '', location.pathname + location.search);
}

/** @param {() => void} woke */
export function watchWaking(woke) {
  document.addEventListener('visibilitychange', () => document.hidden || woke());
  addEventListener('online', () => woke());
}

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

  // A frame must not pull the focus away from the page around it.
  if (window === top || document.hasFocus()) (input ?? document.querySelector('h1'))?.focus();
}

/** @param {boolean} open */
export function presentDialog(open) {
  const dialog = /** @type {HTMLDialogElement | null} */ (document.getElementById('dialog'));
  if (open && !dialog?.open) dialog?.showModal();
  if (!open && dialog?.open) dialog.close();

  // The control that had the focus is gone, with its dialog or its row.
  if (document.activeElement === document.body && document.hasFocus()) {
    document.getElementById(open ? 'dialog-title' : 'section')?.focus({ preventScroll: true });
  }
}

/** @param {string} text */
export async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

/**
 * @param {string} fileName
 * @param {string} text
 */
export function downloadText(fileName, text) {
  const href = `data:text/plain;charset=utf-8,${encodeURIComponent(text)}`;
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
}
