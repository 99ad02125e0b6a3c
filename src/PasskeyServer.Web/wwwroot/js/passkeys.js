// navigator.credentials, in and out as WebAuthn's JSON forms. No dependencies.
//
// Credentials are read field by field: those of password managers may throw in toJSON() or fail instanceof,
// and toJSON() would include PRF outputs, which must never reach a server.

/**
 * @typedef {{ type: string, id: string, transports?: string[] }} Descriptor
 * @typedef {{ challenge: string, user: { id: string }, excludeCredentials?: Descriptor[], extensions?: object }} CreationOptions
 * @typedef {{ challenge: string, allowCredentials?: Descriptor[], extensions?: object }} RequestOptions
 * @typedef {{ first: string, second?: string }} PrfInput Salts, in base64url.
 * @typedef {{ enabled: boolean, first?: string, second?: string }} PrfOutput Secrets, in base64url.
 * @typedef {{ signal?: AbortSignal, conditional?: boolean, prf?: PrfInput }} PromptOptions
 * @typedef {{ clientDataJSON: string, attestationObject: string, transports?: string[] }} Attestation
 * @typedef {{ clientDataJSON: string, authenticatorData: string, signature: string, userHandle?: string }} Assertion
 * @typedef {'cancelled' | 'alreadyRegistered' | 'wrongOrigin' | 'unsupported' | 'unknown'} PasskeyError
 */

/**
 * @template Response
 * @typedef {{ credential: { id: string, rawId: string, type: string, response: Response }, prf?: PrfOutput }} Prompted
 */

const INQUIRY_TIMEOUT_MS = 3_000;

/**
 * @param {CreationOptions} options
 * @param {PromptOptions} [prompt]
 * @returns {Promise<Prompted<Attestation>>}
 */
export async function createPasskey(options, prompt = {}) {
  const credential = await ask('create', options, prompt, {
    user: { ...options.user, id: decode(options.user.id) },
    excludeCredentials: decodeIds(options.excludeCredentials),
  });
  const response = /** @type {AuthenticatorAttestationResponse} */ (credential.response);
  return result(credential, prompt, {
    clientDataJSON: encode(response.clientDataJSON),
    attestationObject: encode(response.attestationObject),
    transports: optional(() => [...response.getTransports()]),
  });
}

/**
 * @param {RequestOptions} options
 * @param {PromptOptions} [prompt]
 * @returns {Promise<Prompted<Assertion>>}
 */
export async function getPasskey(options, prompt = {}) {
  const credential = await ask('get', options, prompt, { allowCredentials: decodeIds(options.allowCredentials) });
  const response = /** @type {AuthenticatorAssertionResponse} */ (credential.response);
  return result(credential, prompt, {
    clientDataJSON: encode(response.clientDataJSON),
    authenticatorData: encode(response.authenticatorData),
    signature: encode(response.signature),
    userHandle: response.userHandle ? encode(response.userHandle) : undefined,
  });
}

/**
 * Sorts what createPasskey or getPasskey threw.
 * @param {unknown} error
 * @returns {PasskeyError}
 */
export function passkeyError(error) {
  switch (/** @type {Error | undefined} */ (error)?.name) {
    case 'NotAllowedError':
    case 'AbortError':
      return 'cancelled';
    case 'InvalidStateError':
      return 'alreadyRegistered';
    case 'SecurityError':
      return 'wrongOrigin';
    case 'NotSupportedError':
    case 'ConstraintError':
      return 'unsupported';
    default:
      return 'unknown';
  }
}

/** @returns {Promise<{ passkeys: boolean, autofill: boolean, conditionalCreate: boolean }>} */
export async function passkeySupport() {
  const [autofill, capabilities] = await Promise.all(['isConditionalMediationAvailable', 'getClientCapabilities'].map(inquire));
  return { passkeys: isSupported(), autofill: autofill === true, conditionalCreate: Object(capabilities).conditionalCreate === true };
}

/**
 * Tells the password manager of a change, where the browser can. There is nothing to wait for: in Safari a signal may never settle.
 * @param {'signalUnknownCredential' | 'signalAllAcceptedCredentials' | 'signalCurrentUserDetails'} method
 * @param {object} details
 */
export function signalPasskeys(method, details) {
  void callStatic(method, details);
}

export function isSupported() {
  return Boolean(globalThis.PublicKeyCredential && navigator.credentials);
}

/**
 * Asks what the browser can do. One that does not say is taken to be unable.
 * @param {string} method
 * @returns {Promise<unknown>}
 */
function inquire(method) {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, INQUIRY_TIMEOUT_MS);
    void callStatic(method).then(resolve).finally(() => clearTimeout(timer));
  });
}

/**
 * Calls a method of PublicKeyCredential that this browser may lack.
 * @param {string} method
 * @param {object} [argument]
 * @returns {Promise<unknown>}
 */
async function callStatic(method, argument) {
  try {
    return await Object(PublicKeyCredential)[method](argument);
  } catch {
    return undefined;
  }
}

/**
 * @param {'create' | 'get'} method
 * @param {CreationOptions | RequestOptions} options
 * @param {PromptOptions} prompt
 * @param {object} decoded The members of options that are particular to the method and hold bytes.
 */
async function ask(method, options, { signal, conditional, prf }, decoded) {
  if (!isSupported()) throw new DOMException('This browser has no passkeys.', 'NotSupportedError');

  const salts = prf && { first: decode(prf.first), ...(prf.second && { second: decode(prf.second) }) };
  const extensions = { ...options.extensions, ...(salts && { prf: { eval: salts } }) };
  const publicKey = { ...options, ...decoded, challenge: decode(options.challenge), extensions };
  const request = /** @type {object} */ ({ publicKey, signal, ...(conditional && { mediation: 'conditional' }) });
  const credential = await navigator.credentials[method](request);
  if (!credential) throw new DOMException('No passkey was chosen.', 'NotAllowedError');
  return /** @type {PublicKeyCredential} */ (credential);
}

/**
 * @template Response
 * @param {PublicKeyCredential} credential
 * @param {PromptOptions} prompt
 * @param {Response} response
 * @returns {Prompted<Response>}
 */
function result(credential, prompt, response) {
  const id = encode(credential.rawId);
  return { credential: { id, rawId: id, type: 'public-key', response }, prf: prompt.prf && prfOutput(credential) };
}

/**
 * @param {PublicKeyCredential} credential
 * @returns {PrfOutput}
 */
function prfOutput(credential) {
  const { enabled, results } = optional(() => credential.getClientExtensionResults().prf) ?? {};
  const [first, second] = [results?.first, results?.second].map((bytes) => bytes && encode(bytes));
  return { enabled: Boolean(enabled || first), first, second };
}

/**
 * @template T
 * @param {() => T} read
 */
function optional(read) {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** @param {Descriptor[]} [descriptors] */
function decodeIds(descriptors = []) {
  return descriptors.map((descriptor) => ({ ...descriptor, id: decode(descriptor.id) }));
}

/** @param {string} text */
function decode(text) {
  return Uint8Array.from(atob(text.replace(/-/g, '+').replace(/_/g, '/')), (char) => char.charCodeAt(0)).buffer;
}

/** @param {BufferSource} source */
function encode(source) {
  const bytes = ArrayBuffer.isView(source) ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength) : new Uint8Array(source);
  return btoa(String.fromCharCode(...bytes)).replace(/\+/g, '-').replace(/\//g, '_').replace(/=/g, '');
}
