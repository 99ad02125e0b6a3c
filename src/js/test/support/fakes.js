// Stand-ins for the server and the browser, for the cases that need a fault or a clock. The examples' tests use the real ones.

export const serverUrl = 'https://id.example.org';
export const storeKey = `passkey-server.refresh-token:${serverUrl}`;
export const user = { id: 'user-1', username: 'ada@example.org', displayName: 'Ada', createdAt: '2026-01-01T00:00:00Z' };

const flags = { backupEligible: true, backedUp: true, attested: false };
const passkey = { id: 'AQID', name: 'Laptop', aaguid: '', transports: [], createdAt: user.createdAt, ...flags };
const ceremony = 'secret-ceremony';
const request = { challenge: 'c2VjcmV0', timeout: 300_000, rpId: 'example.org', allowCredentials: [], userVerification: 'required' };
const creation = {
  rp: { id: 'example.org', name: 'Example' },
  user: { id: 'AQID', name: user.username, displayName: user.displayName },
  challenge: 'c2VjcmV0',
  pubKeyCredParams: [{ type: 'public-key', alg: -7 }],
  timeout: 300_000,
  excludeCredentials: [],
  authenticatorSelection: { residentKey: 'required', requireResidentKey: true, userVerification: 'required' },
  attestation: 'none',
  extensions: { credProps: true },
};

export const problem = (code, status, headers) =>
  Response.json({ status, code, title: code, detail: `It is ${code}.` }, { status, headers });
export const offline = () => Promise.reject(new TypeError('Failed to fetch'));
export const never = () => new Promise(() => {});
export const silence = (_body, signal) => new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));

/** Lets every promise that can settle do so. */
export async function idle() {
  for (let turn = 0; turn < 20; turn++) await new Promise(setImmediate);
}

export function fakeServer() {
  let issued = 0;
  const tokens = () => ({ accessToken: `secret-access-${++issued}`, expiresIn: 600, refreshToken: `secret-refresh-${issued}` });
  const routes = {
    '/v1/info': () => ({ rpId: 'example.org', rpName: 'Example', publicUrl: serverUrl, registration: 'open', mail: false }),
    '/v1/register/challenge': () => ({ ceremony, publicKey: creation }),
    '/v1/register/verify': () => ({ user, passkey, ...tokens() }),
    '/v1/login/challenge': () => ({ ceremony, publicKey: request }),
    '/v1/login/verify': () => ({ user, passkey, ...tokens() }),
    '/v1/session/refresh': tokens,
    '/v1/session/logout': () => new Response(null, { status: 204 }),
    '/v1/me': () => user,
    '/v1/me/passkeys': () => ({ items: [passkey] }),
    '/v1/me/signals': () => ({ rpId: 'example.org', userId: 'AQID', name: 'ada', displayName: 'Ada', allAcceptedCredentialIds: ['AQID'] }),
    '/v1/me/confirm/challenge': () => ({ ceremony, publicKey: request }),
    '/v1/me/confirm/verify': () => ({ confirmation: 'secret-confirmation' }),
    '/v1/me/recovery-codes': () => ({ codes: ['secret-code'] }),
  };
  const calls = [];
  return {
    routes,
    calls,
    callsTo: (path) => calls.filter((call) => call.path === path),
    async fetch(url, { body, headers, credentials, signal }) {
      const call = { path: new URL(url).pathname, body: body && JSON.parse(body), headers, credentials, signal };
      calls.push(call);
      const answer = await (routes[call.path] ?? (() => problem('not_found', 404)))(call.body, signal);
      return answer instanceof Response ? answer : Response.json(answer);
    },
  };
}

export function fakeStorage(entries = {}) {
  const values = new Map(Object.entries(entries));
  return { getItem: (key) => values.get(key) ?? null, setItem: values.set.bind(values), removeItem: values.delete.bind(values) };
}

/** Installs a WebAuthn API. Prompts are answered at once unless `hold` is set; autofill requests always wait for `pick`. */
export function fakeBrowser({ locks } = {}) {
  const bytes = new TextEncoder().encode('secret');
  const response = { clientDataJSON: bytes, attestationObject: bytes, authenticatorData: bytes, signature: bytes };
  const browser = { hold: false, open: undefined, prompts: 0, unknown: [] };

  async function prompt({ signal, mediation }) {
    signal.throwIfAborted();
    if (browser.open) throw new DOMException('A request is already pending.', 'OperationError');
    browser.prompts++;
    return new Promise((resolve, reject) => {
      const open = {
        mediation,
        pick: () => close(resolve, { rawId: bytes, response }),
        fail: (name) => close(reject, new DOMException(name, name)),
      };
      function close(settle, value) {
        if (browser.open === open) browser.open = undefined;
        settle(value);
      }
      browser.open = open;
      signal.addEventListener('abort', () => close(reject, signal.reason));
      if (!mediation && !browser.hold) open.pick();
    });
  }

  const value = { userAgent: 'Fake', credentials: { create: prompt, get: prompt }, locks };
  Object.defineProperty(globalThis, 'navigator', { configurable: true, value });
  globalThis.PublicKeyCredential = {
    isConditionalMediationAvailable: async () => true,
    signalUnknownCredential: async (details) => browser.unknown.push(details),
  };
  return browser;
}
