// What the small client and the core's effect handlers have in common.

export type ValueStore = Pick<Storage, 'getItem' | 'setItem' | 'removeItem'>;

export interface TransportOptions {
  /** The server's address, such as `https://id.example.org`; empty for the page's own origin. */
  serverUrl: string;

  /** `token`, the default, works from any allowed origin. `cookie` keeps the session from scripts, but only on the server's own site. */
  session?: 'token' | 'cookie';

  /** Where the refresh token is kept: `localStorage` by default. */
  storage?: ValueStore;

  fetch?: typeof fetch;
}

/** Falls back to memory where the store is absent, blocked or full: the session then lasts as long as the page. */
export function forgivingStore(store?: ValueStore) {
  const unsaved = new Map<string, string | undefined>();
  return {
    read(key: string): string | undefined {
      try {
        return unsaved.has(key) ? unsaved.get(key) : ((store ?? localStorage).getItem(key) ?? undefined);
      } catch {
        return undefined;
      }
    },
    write(key: string, value?: string): void {
      try {
        if (value === undefined) (store ?? localStorage).removeItem(key);
        else (store ?? localStorage).setItem(key, value);
        unsaved.delete(key);
      } catch {
        unsaved.set(key, value);
      }
    },
  };
}
