import { createCore } from 'passkey-server-client/core';
import { passkeyStore } from 'passkey-server-client/svelte';

const serverUrl = import.meta.env.VITE_SERVER_URL ?? 'http://localhost:8080';

export const passkeys = passkeyStore(createCore({ serverUrl, autofill: true, worker: true }));
