import type { Core } from './core/core.js';
import type { RootView } from './generated/passkey-core.js';

/** A readable store of the view. `logs` is a store too. */
export interface PasskeyStore extends Pick<Core, 'send' | 'logs'> {
  subscribe(listener: (view: RootView) => void): () => void;
}

/** The first subscriber in a browser starts the core. On a server the view stays `loading`. */
export function passkeyStore(core: Core): PasskeyStore {
  return {
    send: core.send,
    logs: core.logs,
    subscribe(listener) {
      if (typeof document !== 'undefined') core.start().catch(console.error);
      return core.view.subscribe(listener);
    },
  };
}
