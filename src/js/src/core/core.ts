import type { PrfInput, RootIntent, RootView } from '../generated/passkey-core.js';
import { passkeySupport } from '../generated/passkeys.js';
import type { TransportOptions } from '../transport.js';
import { browserHandlers, type EffectHandlers } from './effects.js';
import { hostHere } from './host.js';
import type { LogEntry } from './log.js';
import { createLoop, type Observer } from './loop.js';
import { brokenView, initialView } from './views.js';
import { type Watched, watched } from './watched.js';
import { hostInWorker } from './worker-host.js';

export interface CoreOptions extends TransportOptions {
  /** Loads and runs the core in a web worker. Its effects are still carried out on this thread. */
  worker?: boolean;

  /** Offers passkeys in an `<input autocomplete="username webauthn">` while nobody is signed in. */
  autofill?: boolean;

  /** Asks for PRF secrets at every registration and sign-in. */
  prf?: PrfInput;

  /** Handlers to use in place of the browser's: for tests, or for a native passkey plug-in. */
  effects?: Partial<EffectHandlers>;
}

export interface Core {
  readonly view: Watched<RootView>;

  /** The latest events, effects and responses, oldest first, with secrets left out. */
  readonly logs: Watched<readonly LogEntry[]>;

  /** Loads the core and restores the session, once, however often it is called. */
  start(): Promise<void>;

  /** Starts the core if need be. Ends when all that the event started has settled, apart from timers, signals and autofill offers. */
  send(event: RootIntent): Promise<void>;

  /** Calls off every effect and frees the core. The session stays. */
  dispose(): void;
}

const LOG_LENGTH = 500;
const WAKING: RootIntent[] = [
  { type: 'auth', event: { type: 'checkSession' } },
  { type: 'account', event: { type: 'refresh' } },
];

/** Loads nothing before `start` or `send`, so it is safe in a module that a server renders. */
export function createCore(options: CoreOptions): Core {
  const [view, setView] = watched(initialView);
  const [logs, setLogs] = watched<readonly LogEntry[]>([]);
  const lifetime = new AbortController();
  let started: Promise<ReturnType<typeof createLoop>> | undefined;
  let viewJson = JSON.stringify(initialView);
  let sequence = 0;

  const observer: Observer = {
    render(json) {
      if (json !== viewJson) setView(JSON.parse((viewJson = json)));
    },
    log: (kind, summary, id) => setLogs([...logs.get().slice(1 - LOG_LENGTH), { sequence: ++sequence, at: Date.now(), kind, id, summary }]),
  };

  async function begin() {
    try {
      const host = options.worker ? hostInWorker() : hostHere();
      const loop = createLoop(host, { ...browserHandlers(options), ...options.effects }, observer);
      lifetime.signal.addEventListener('abort', loop.close);
      await loop.send(await startEvent(options));
      whenWoken(() => Promise.all(WAKING.map(loop.send)).catch(console.error), lifetime.signal);
      return loop;
    } catch (error) {
      observer.log('error', 'the core did not start');
      setView(brokenView);
      throw error;
    }
  }

  async function running() {
    if (lifetime.signal.aborted) throw new Error('This core was disposed.');
    return (started ??= begin());
  }

  return {
    view,
    logs,
    start: async () => void (await running()),
    send: async (event) => (await running()).send(event),
    dispose: () => lifetime.abort(),
  };
}

async function startEvent({ serverUrl, session = 'token', autofill = false, prf, effects }: CoreOptions): Promise<RootIntent> {
  const support = await passkeySupport();
  const browser = { ...support, autofill: autofill && support.autofill, origin: globalThis.location?.origin };

  // A plug-in that stands in for the browser's API is not bound by what the browser can do, or by the page's address.
  const device = effects?.getPasskey ? { autofill } : browser;
  return { type: 'auth', event: { type: 'start', serverUrl, session, device, prf } };
}

// Timers stand still while a device sleeps, and tokens go on ageing.
function whenWoken(woke: () => void, signal: AbortSignal) {
  globalThis.document?.addEventListener('visibilitychange', () => document.hidden || woke(), { signal });
  globalThis.addEventListener?.('online', woke, { signal });
}
