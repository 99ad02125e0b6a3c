// What the Blazor shell needs of the browser. Interop.cs and Shell/Browser.cs declare these functions.

import { arrival, session } from './arrival.js';
import { performHttpWith } from './effects.js';
import { passkeySupport } from './passkeys.js';
import { coreNeeded, fetchUnlessAnswered } from './runtime.js';

export { currentPlace, forgetLink, showPlace } from './arrival.js';
export { formatTime, loadCatalog, translate } from './catalog.js';
export { abort, performPasskey } from './effects.js';
export { hideFront, presentScreen, sayOnForm, showForm } from './front.js';
export * from './page.js';
export { watchSignIns } from './runtime.js';
export * from './storage.js';
export { announceSession, goBack } from './way-back.js';

const support = passkeySupport();

/** What the core starts with, once it is needed. */
export async function surroundings() {
  const device = await support;
  await coreNeeded();
  return { ...device, origin: location.origin, cookies: session === 'cookie', fresh: arrival.fresh };
}

export const performHttp = performHttpWith.bind(null, fetchUnlessAnswered);
