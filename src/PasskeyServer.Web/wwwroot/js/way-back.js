// Who is told of a sign-in, and where it leads.

import { arrival, currentLink, currentPlace, session } from './arrival.js';
import { readValue, writeValue } from './storage.js';

const SIGNED_IN_KEY = 'passkey-server.signed-in';
const RETURN_KEY = 'passkey-server.return-to';
const KEEP_RETURN_MS = 60 * 60_000;

// A fragment reaches no server, so the app's own came along with the redirect to this page.
const fragment = ['', 'recovery', null].includes(currentPlace()) || arrival.returnTo?.includes('#') ? '' : location.hash;

/** @type {boolean | undefined} */
let announced;

export function expectsSession() {
  return !arrival.fresh && (session === 'cookie' ? arrival.signedIn : readValue(SIGNED_IN_KEY) !== null);
}

/** @param {boolean} signedIn */
export function announceSession(signedIn) {
  if (announced === signedIn) return;
  announced = signedIn;
  if (session === 'token') writeValue(SIGNED_IN_KEY, signedIn ? 'yes' : null);

  // Only a page in top_origins can be the parent, and it learns nothing but this one bit.
  if (window !== parent) parent.postMessage({ source: 'passkey-server', signedIn }, '*');
}

/** A mailed link opens in a tab of its own, and knows nothing of the way back. */
export function keepWayBack() {
  if (arrival.returnTo) writeValue(RETURN_KEY, `${Date.now() + KEEP_RETURN_MS} ${arrival.returnTo}`);
}

/** Leaves for where the person came from, if there is such a place. An admin's link leads to the console. */
export function goBack(isAdmin = false) {
  const [until, kept] = readValue(RETURN_KEY)?.split(' ') ?? [];

  // What was kept is put before the server again, which alone says where anyone is sent.
  const keptWay = Date.now() < Number(until) && `?return_to=${encodeURIComponent(kept)}`;
  const afterLink = currentLink() === 'enroll' && (isAdmin && window === top ? 'admin' : keptWay);
  const address = arrival.returnTo ? arrival.returnTo + fragment : afterLink;
  if (!address) return false;

  writeValue(RETURN_KEY, null);
  location.replace(address);
  return true;
}
