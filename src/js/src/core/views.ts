import type { RootView } from '../generated/passkey-core.js';

/** The core's own first view, which is known before the core has loaded. */
export const initialView: RootView = { auth: { type: 'loading' } };

/** Stands in for the core's view when the core could not be loaded. */
export const brokenView: RootView = { auth: { type: 'unavailable', canRetry: false, message: { key: 'unexpected', tone: 'error' } } };
