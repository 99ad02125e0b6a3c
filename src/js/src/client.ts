import { createApi, type Schemas } from './api.js';
import { after } from './deadline.js';
import { answerOf, hasCode } from './errors.js';
import { createPasskey, getPasskey, passkeySupport, signalPasskeys } from './generated/passkeys.js';
import { takeOver, whenFree } from './prompts.js';
import { createSession, endsSession } from './session.js';
import type { TransportOptions } from './transport.js';

export type User = Schemas['User'];
export type Passkey = Schemas['Passkey'];

/** The refresh token is left out: the client keeps it. */
export type SignIn = Omit<Schemas['SignIn'], 'refreshToken'>;

export interface Abortable {
  /** Calls off the ceremony, unless its passkey is already on the way to the server. */
  signal?: AbortSignal;
}

/** `prompting` while the person and their authenticator are waited for, then `verifying` while the server is. */
export type Step = 'prompting' | 'verifying';

export interface Watchable extends Abortable {
  /** Tells how far the ceremony is. Autofill shows no prompt, and reports only `verifying`. */
  onStep?: (step: Step) => void;
}

export interface Client {
  /** Makes a passkey and signs in: a new account by `username`, or an existing one by `enrollmentToken`. `name` names the passkey. */
  register(request: Schemas['RegisterChallengeRequest'] & { name?: string } & Watchable): Promise<SignIn>;

  /** Signs in. With no `username`, the person picks a passkey. */
  login(request?: Schemas['LoginChallengeRequest'] & Watchable): Promise<SignIn>;

  /**
   * Offers passkeys in an `<input autocomplete="username webauthn">`, and waits until one is picked. It steps aside for other
   * ceremonies. Gives `undefined` if the browser has no autofill or declines, the signal is aborted, or another call signs in.
   */
  autofill(request?: Watchable): Promise<SignIn | undefined>;

  /** Checks a passkey of the signed-in user, and gives a JWT that binds them to `data`. */
  confirm(request?: Schemas['ConfirmChallengeRequest'] & Abortable): Promise<string>;

  /** Ends the session. If the server cannot be told it rejects, but a token session is forgotten all the same. */
  logout(): Promise<void>;

  /** A valid access token, renewed if need be, or `undefined` if nobody is signed in. Ask for it before each request. */
  accessToken(): Promise<string | undefined>;

  /** Asks the server who is signed in. */
  user(): Promise<User | undefined>;
}

const RENEW_AT_SHARE_OF_TIMEOUT = 0.8;
const RETRY_MS = 10_000;

/** Touches nothing until a method is called, so it is safe in a module that a server renders. */
export function createClient(options: TransportOptions): Client {
  const api = createApi(options);
  const session = createSession(api, options);
  let signIns = 0;

  async function enter(answer: Schemas['SignIn']): Promise<SignIn> {
    signIns++;
    await session.begin(answer);
    return { user: answer.user, passkey: answer.passkey, accessToken: answer.accessToken, expiresIn: answer.expiresIn };
  }

  async function logIn({ ceremony, publicKey }: Schemas['RequestChallengeResponse'], { signal, onStep }: Watchable, conditional?: boolean) {
    const prompt = getPasskey(publicKey, { signal, conditional });
    if (!conditional) onStep?.('prompting');
    const credential = await answerOf(prompt, signal);
    onStep?.('verifying');
    try {
      return await enter(await api.post('/v1/login/verify', { ceremony, credential, session: options.session }));
    } catch (error) {
      if (hasCode(error, 'credential_unknown')) {
        signalPasskeys('signalUnknownCredential', { rpId: publicKey.rpId, credentialId: credential.id });
      }
      throw error;
    }
  }

  async function autofill({ signal, onStep }: Watchable = {}): Promise<SignIn | undefined> {
    const before = signIns;
    const wanted = () => signIns === before && !signal?.aborted;
    let armed = false;

    // One challenge's worth of waiting. Gives 'again' when it was called off, to be renewed or to make way.
    async function round(controller: AbortController): Promise<SignIn | 'again' | undefined> {
      let cancelRenewal: (() => void) | undefined;
      try {
        if (!wanted()) return undefined;
        const challenge = await api.post('/v1/login/challenge', {}, { signal: controller.signal });
        armed = true;
        cancelRenewal = after(challenge.publicKey.timeout * RENEW_AT_SHARE_OF_TIMEOUT, () => controller.abort());
        return await logIn(challenge, { signal: controller.signal, onStep }, true);
      } catch (error) {
        if (hasCode(error, 'cancelled')) return controller.signal.aborted ? 'again' : undefined;

        // A page that is left open loses its connection now and then; that must not end autofill for good.
        if (!armed || cancelRenewal || !hasCode(error, 'network', 'unavailable', 'rate_limited')) throw error;
        await new Promise<void>((resolve) => {
          cancelRenewal = after(RETRY_MS, resolve);
          controller.signal.addEventListener('abort', () => resolve());
        });
        return 'again';
      } finally {
        cancelRenewal?.();
      }
    }

    if (!(await passkeySupport()).autofill) return undefined;
    while (wanted()) {
      const outcome = await whenFree(round, signal).catch((error: unknown) => {
        if (!hasCode(error, 'cancelled')) throw error;
        return undefined;
      });
      if (outcome !== 'again') return outcome;
    }
    return undefined;
  }

  return {
    autofill,
    logout: session.end,
    accessToken: session.accessToken,

    register: ({ signal: outer, onStep, name, ...request }) =>
      takeOver(async ({ signal }) => {
        const { ceremony, publicKey } = await api.post('/v1/register/challenge', request, { signal });
        const prompt = createPasskey(publicKey, { signal, conditional: request.mediation === 'conditional' });
        onStep?.('prompting');
        const credential = await answerOf(prompt, signal);
        onStep?.('verifying');
        return enter(await api.post('/v1/register/verify', { ceremony, credential, name, session: options.session }));
      }, outer),

    login: ({ signal: outer, onStep, username, ...request } = {}) =>
      takeOver(async ({ signal }) => {
        const challenge = await api.post('/v1/login/challenge', { ...request, username: username?.trim() || undefined }, { signal });
        return logIn(challenge, { signal, onStep });
      }, outer),

    confirm: ({ signal: outer, ...request } = {}) =>
      takeOver(async ({ signal }) => {
        const challenge = await session.authorized((token) => api.post('/v1/me/confirm/challenge', request, { token, signal }));
        const answer = { ceremony: challenge.ceremony, credential: await answerOf(getPasskey(challenge.publicKey, { signal }), signal) };
        return (await session.authorized((token) => api.post('/v1/me/confirm/verify', answer, { token }))).confirmation;
      }, outer),

    user: () =>
      session.authorized(api.me).catch((error: unknown) => {
        if (!endsSession(error)) throw error;
        return undefined;
      }),
  };
}
