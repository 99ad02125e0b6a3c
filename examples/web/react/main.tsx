import { createCore } from 'passkey-server-client/core';
import { PasskeyProvider } from 'passkey-server-client/react';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './App';

const core = createCore({ serverUrl: import.meta.env.VITE_SERVER_URL ?? 'http://localhost:8080', autofill: true });

createRoot(document.getElementById('app') as HTMLElement).render(
  <StrictMode>
    <PasskeyProvider core={core}>
      <App />
    </PasskeyProvider>
  </StrictMode>,
);
