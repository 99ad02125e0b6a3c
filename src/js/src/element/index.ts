import { define, type PasskeySignIn, type SignedIn } from './element.js';

export type { PasskeySignIn, SignedIn } from './element.js';
export type { FormSetup } from './setup.js';
export type { FormState } from './view.js';

declare global {
  interface HTMLElementTagNameMap {
    'passkey-sign-in': PasskeySignIn;
  }

  interface GlobalEventHandlersEventMap {
    signedin: CustomEvent<SignedIn>;
  }
}

define('');
