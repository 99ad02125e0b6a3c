// What to tell a person about each way that things go wrong. The wording is the server's, and the same as its page's.

import type { Step } from '../client.js';
import { type ErrorCode, hasCode, PasskeyError } from '../errors.js';
import { isSupported } from '../generated/passkeys.js';
import type { FormSetup } from './setup.js';

export type Tone = 'error' | 'info' | 'success';

export interface Notice {
  text: string;
  tone: Tone;
}

export type Action = 'signIn' | 'register';

const codesOf: Record<string, ErrorCode[]> = {
  'message.NetworkFailed': ['network'],
  'message.ServerUnavailable': ['unavailable'],
  'message.RateLimited': ['rate_limited'],
  'message.WrongAddress': ['origin_not_allowed', 'rp_id_mismatch', 'cross_site_request', 'wrong_origin'],
  'message.NameInvalid': ['invalid_username'],
  'message.UsernameTaken': ['username_taken'],
  'message.RegistrationClosed': ['registration_closed'],
  'message.CeremonyExpired': ['ceremony_expired', 'ceremony_used', 'ceremony_invalid'],
  'message.PasskeyAlreadyRegistered': ['credential_exists', 'already_registered'],
  'message.PasskeyUnknown': ['credential_unknown'],
  'message.PasskeyOfAnotherAccount': ['user_mismatch'],
  'message.PasskeyNotAllowed': ['algorithm_not_allowed', 'attestation_rejected'],
  'message.PasskeyRefused': ['challenge_mismatch', 'credential_invalid', 'signature_invalid'],
  'message.PasskeyMayBeCopied': ['counter_regressed'],
  'message.VerificationRequired': ['user_presence_required', 'user_verification_required'],
  'message.AccountDisabled': ['account_disabled'],
  'message.PasskeysUnsupported': ['unsupported'],
  'message.PromptFailed': ['prompt_failed'],
};

export function word({ texts }: Pick<FormSetup, 'texts'>, key: string, argument = ''): string {
  return (texts[key] ?? key).replaceAll('{0}', () => argument);
}

export function registerLabel(setup: FormSetup): string {
  return word(setup, setup.registration === 'email' ? 'signIn.registerByEmail' : 'signIn.register');
}

export function noticeOf(error: unknown, action: Action, step: Step | undefined, setup: FormSetup): Notice {
  const notice = (key: string, tone: Tone, argument = setup.publicUrl) => ({ text: word(setup, key, argument), tone });

  // The server never tells whether a name has an account, so a newcomer's sign-in looks like any dismissed prompt.
  if (hasCode(error, 'cancelled')) {
    const mayBeNew = action === 'signIn' && setup.registration !== 'invite';
    return mayBeNew ? notice('signIn.newcomer', 'info', registerLabel(setup)) : notice('message.PromptCancelled', 'info');
  }

  // The passkey may be stored now, and another try would only say that the name is taken.
  if (action === 'register' && step === 'verifying' && hasCode(error, 'network', 'bad_answer', 'unavailable', 'internal_error')) {
    return notice('message.RegistrationUnconfirmed', 'info');
  }

  if (action === 'register' && setup.registration === 'email' && hasCode(error, 'invalid_request')) {
    return notice('message.EmailInvalid', 'error');
  }

  if (!(error instanceof PasskeyError)) console.error(error);
  const [key = 'message.Unexpected'] = Object.entries(codesOf).find(([, codes]) => hasCode(error, ...codes)) ?? [];
  return notice(key, 'error');
}

/** What is wrong with a name, as far as that can be told without asking. */
export function faultOfName(name: string, action: Action, setup: FormSetup): Notice | undefined {
  const missing = setup.registration === 'email' ? 'message.EmailInvalid' : 'message.NameRequired';
  const key = name.length > setup.maxNameLength ? 'message.NameTooLong' : !name && action === 'register' && missing;
  return key ? { text: word(setup, key), tone: 'error' } : undefined;
}

/** Why passkeys cannot work on this page, and where they would. */
export function obstacle(setup: FormSetup): { text: string; goTo?: string } | undefined {
  const elsewhere = (key: string) => ({ text: word(setup, key, setup.publicUrl), goTo: setup.publicUrl });
  if (/^[\d.]+$|^\[/.test(location.hostname)) return elsewhere('message.OpenedByIpAddress');

  // Browsers hide the whole API from a page that came over plain HTTP, so the address is to blame before the browser is.
  if (!isSecureContext) return elsewhere('message.OpenedWithoutHttps');
  if (!isSupported()) return { text: word(setup, 'message.PasskeysUnsupported') };
  return setup.originListed ? undefined : { text: word(setup, 'signIn.originNotListed', location.origin) };
}
