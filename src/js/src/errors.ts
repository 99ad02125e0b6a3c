import type { ServerErrorCode } from './generated/api.js';
import { passkeyError } from './generated/passkeys.js';

/** Failures that the server has no part in. */
export type ClientErrorCode = (typeof promptCodes)[keyof typeof promptCodes] | 'network' | 'bad_answer';

/** A newer server may send codes that are not listed here, so give a `switch` a default. */
export type ErrorCode = ServerErrorCode | ClientErrorCode;

/** What every call rejects with. Branch on `code`; `message` is for developers. */
export class PasskeyError extends Error {
  override readonly name = 'PasskeyError';
  readonly code: ErrorCode;

  /** The HTTP status, if there was an answer. */
  readonly status?: number;

  /** Seconds to wait, with `rate_limited` and `unavailable`. */
  readonly retryAfter?: number;

  constructor(code: ErrorCode, message: string, details: { status?: number; retryAfter?: number; cause?: unknown } = {}) {
    super(message, details);
    this.code = code;
    this.status = details.status;
    this.retryAfter = details.retryAfter;
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is PasskeyError {
  return error instanceof PasskeyError && codes.includes(error.code);
}

export function cancelled(signal: AbortSignal): PasskeyError {
  return new PasskeyError('cancelled', 'The call was aborted.', { cause: signal.reason });
}

const promptCodes = {
  cancelled: 'cancelled',
  alreadyRegistered: 'already_registered',
  wrongOrigin: 'wrong_origin',
  unsupported: 'unsupported',
  unknown: 'prompt_failed',
} as const;

/** Gives the credential of a prompt, or its failure as a PasskeyError. */
export async function answerOf<Credential>(prompt: Promise<{ credential: Credential }>, signal?: AbortSignal): Promise<Credential> {
  try {
    return (await prompt).credential;
  } catch (cause) {
    throw signal?.aborted ? cancelled(signal) : new PasskeyError(promptCodes[passkeyError(cause)], String(cause), { cause });
  }
}
