// The core's passkey effects, carried out with navigator.credentials.

import { createPasskey, getPasskey, passkeyError, signalPasskeys } from './passkeys.js';

/**
 * @typedef {{ conditional?: boolean, prf?: import('./passkeys.js').PrfInput }} Prompt
 * @typedef {{ rpId: string, userId: string, name: string, displayName: string, allAcceptedCredentialIds: string[] }} Account
 * @typedef {(
 *   | { type: 'createPasskey', publicKey: import('./passkeys.js').CreationOptions } & Prompt
 *   | { type: 'getPasskey', publicKey: import('./passkeys.js').RequestOptions } & Prompt
 *   | { type: 'signalUnknownPasskey', rpId: string, credentialId: string }
 *   | { type: 'signalAccount', account: Account }
 * )} PasskeyEffect
 */

/**
 * Never throws.
 * @param {PasskeyEffect} effect
 * @param {AbortSignal} [signal]
 * @returns {Promise<object | undefined>} The effect's output; a signal has none.
 */
export async function performPasskeyEffect(effect, signal) {
  try {
    switch (effect.type) {
      case 'createPasskey':
        return { type: 'passkeyCreated', ...(await createPasskey(effect.publicKey, { ...effect, signal })) };
      case 'getPasskey':
        return { type: 'passkeyAsserted', ...(await getPasskey(effect.publicKey, { ...effect, signal })) };
      case 'signalUnknownPasskey':
        signalPasskeys('signalUnknownCredential', { rpId: effect.rpId, credentialId: effect.credentialId });
        return undefined;
      case 'signalAccount':
        signalPasskeys('signalAllAcceptedCredentials', effect.account);
        signalPasskeys('signalCurrentUserDetails', effect.account);
        return undefined;
    }
  } catch (error) {
    return { type: 'passkeyFailed', error: passkeyError(error) };
  }
}
