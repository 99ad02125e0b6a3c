// What the server put into the page, and what the address asks for.

/**
 * @typedef {object} Arrival
 * @property {object} form The server's /client.json.
 * @property {boolean} signedIn Whether there is a session cookie.
 * @property {boolean} fresh Whether a prompt asks for the form, session or not.
 * @property {boolean} registerFirst
 * @property {string} [username]
 * @property {string} [returnTo] Judged by the server.
 */

/** @type {Arrival} */
export const arrival = JSON.parse(document.getElementById('arrival')?.textContent ?? '');

export const serverUrl = new URL('.', document.baseURI).href.slice(0, -1);

export const session = window === top || keepsCookies() ? 'cookie' : 'token';

/** Which kind of the server's links the address is, if any, even as a mail filter has rewritten it. The core reads the rest. */
export function currentLink() {
  return /(?:[#&?;/]|%[0-9a-f]+)(enroll|verify-email)(?:=|%(?:25)*3d)/i.exec(location.hash)?.[1].toLowerCase();
}

/** The screen or tab that the address names: none for a link, and empty for the first. */
export function currentPlace() {
  return currentLink() ? null : location.hash.slice(1);
}

/**
 * @param {string} place
 * @param {boolean} asNewEntry
 */
export function showPlace(place, asNewEntry) {
  history[asNewEntry ? 'pushState' : 'replaceState'](null, '', `${location.pathname}${location.search}${place && '#'}${place}`);
}

// Not before the link is used: "Open in browser" in a mail app's web view passes on the address as it then is.
export function forgetLink() {
  if (currentLink()) showPlace('', false);
}

// A frame of another site gets no SameSite cookies, and so has to hold its session as a token.
function keepsCookies() {
  document.cookie = 'passkey-probe=1; SameSite=Lax';
  const kept = document.cookie.includes('passkey-probe=1');
  document.cookie = 'passkey-probe=; SameSite=Lax; Max-Age=0';
  return kept;
}
