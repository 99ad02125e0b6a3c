import type { Api, Schemas } from './api.js';
import { hasCode, PasskeyError } from './errors.js';
import { forgivingStore, type TransportOptions } from './transport.js';

const RENEW_AT_SHARE_OF_LIFETIME = 0.8;

// Within the 30 seconds for which the server takes a spent refresh token again.
const FOLLOW_UP = { everyMs: 5_000, forMs: 25_000 };

/** Holds the access token, and renews it when it is asked for. */
export function createSession(api: Api, options: TransportOptions) {
  const byCookie = options.session === 'cookie';
  const store = forgivingStore(options.storage);

  // The core uses the same key, so a page can use both entries.
  const key = `passkey-server.refresh-token:${api.url}`;
  const stored = () => (byCookie ? undefined : store.read(key));

  // Changes at each sign-in and goes at logout, which is how other tabs learn that the access token they hold is out of date.
  const markKey = `${key}:signed-in`;
  const mark = () => (byCookie || stored() ? (store.read(markKey) ?? '') : undefined);

  let access: { token: string; mark?: string; renewAt: number; expiresAt: number } | undefined;
  let refreshing: Promise<string | undefined> | undefined;
  let unansweredSince: number | undefined;
  let followUp: ReturnType<typeof setTimeout> | undefined;
  let last: Promise<unknown> = Promise.resolve();

  // A refresh token works once, so changes to the session take turns: in this page, and among tabs where there are Web Locks.
  function inTurn<T>(change: () => T | Promise<T>): Promise<T> {
    const turn = last.then(() => underLock(key, change));
    last = turn.catch(() => undefined);
    return turn;
  }

  function keep(tokens?: Schemas['Tokens']): string | undefined {
    unansweredSince = undefined;
    clearTimeout(followUp);
    if (!byCookie) store.write(key, tokens?.refreshToken);
    if (!tokens) store.write(markKey);
    const after = (share: number) => Date.now() + (tokens?.expiresIn ?? 0) * 1000 * share;
    access = tokens && { token: tokens.accessToken, mark: mark(), renewAt: after(RENEW_AT_SHARE_OF_LIFETIME), expiresAt: after(1) };
    return access?.token;
  }

  const held = (until: 'renewAt' | 'expiresAt') =>
    access && access.mark === mark() && Date.now() < access[until] ? access.token : undefined;

  async function refresh(): Promise<string | undefined> {
    const refreshToken = stored();
    if (!byCookie && !refreshToken) return keep();
    const sentAt = Date.now();
    try {
      return held('renewAt') ?? keep(await api.post('/v1/session/refresh', { refreshToken }));
    } catch (error) {
      if (endsSession(error)) return keep();
      if (!byCookie && hasCode(error, 'network', 'unavailable')) followUpOn(sentAt);
      if (held('expiresAt')) return access?.token;
      throw error;
    }
  }

  // The server may have spent the token, and the app's next call may come too late to fetch its successor.
  function followUpOn(sentAt: number) {
    unansweredSince ??= sentAt;
    clearTimeout(followUp);
    if (Date.now() - unansweredSince >= FOLLOW_UP.forMs) return;
    followUp = setTimeout(() => accessToken().catch(() => undefined), FOLLOW_UP.everyMs);
  }

  const accessToken = async () => held('renewAt') ?? (refreshing ??= inTurn(refresh).finally(() => (refreshing = undefined)));

  /** Makes a call with the access token. After a refusal, only a renewal tells an ended session from a change of keys. */
  async function authorized<T>(call: (token: string) => Promise<T>, mayRetry = true): Promise<T> {
    const token = await accessToken();
    if (!token) throw new PasskeyError('unauthenticated', 'Nobody is signed in.');
    try {
      return await call(token);
    } catch (error) {
      if (!endsSession(error)) throw error;
      if (access?.token === token) access = undefined;
      if (!mayRetry) throw error;
      return authorized(call, false);
    }
  }

  return {
    accessToken,
    authorized,

    begin: (tokens: Schemas['Tokens']) =>
      inTurn(() => {
        store.write(markKey, String(Math.random()));
        keep(tokens);
      }),

    end: () =>
      inTurn(async () => {
        const refreshToken = stored();

        // First, so that this device is signed out even if the server cannot be told.
        keep();
        if (!byCookie && !refreshToken) return;
        await api.post('/v1/session/logout', { refreshToken }).catch((error: unknown) => {
          if (!endsSession(error)) throw error;
        });
      }),
  };
}

// A browser that refuses storage, as to a frame of another site, refuses locks too. No other tab then shares the session.
async function underLock<T>(name: string, change: () => T | Promise<T>): Promise<T> {
  let begun = false;
  const begin = () => {
    begun = true;
    return change();
  };
  try {
    return await (globalThis.navigator?.locks?.request(name, begin) ?? begin());
  } catch (error) {
    if (begun) throw error;
    return change();
  }
}

export function endsSession(error: unknown): boolean {
  return hasCode(error, 'unauthenticated', 'account_disabled');
}
