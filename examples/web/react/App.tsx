import { type AuthIntent, is, messageText } from 'passkey-server-client/core';
import { useDispatch, useLogs, useViewModel } from 'passkey-server-client/react';
import { useState } from 'react';

export function App() {
  const { auth } = useViewModel();
  const dispatch = useDispatch();
  const send = (event: AuthIntent) => dispatch({ type: 'auth', event });
  const [username, setUsername] = useState('');

  return (
    <>
      {is(auth, 'signedOut') && (
        <form action={() => send({ type: 'signIn', username })}>
          <label>
            Name <input autoComplete="username webauthn" value={username} onChange={(e) => setUsername(e.target.value)} />
          </label>{' '}
          <button disabled={!!auth.busy}>Sign in</button>{' '}
          <button disabled={!!auth.busy} type="button" onClick={() => send({ type: 'register', username })}>Register</button>
        </form>
      )}
      {is(auth, 'signedIn') && (
        <p>
          Signed in as {auth.user.username} <button onClick={() => send({ type: 'signOut' })}>Sign out</button>
        </p>
      )}
      {is(auth, 'unavailable') && auth.canRetry && <button onClick={() => send({ type: 'retry' })}>Try again</button>}
      <p role="status">{auth.message && messageText(auth.message)}</p>
      <Log />
    </>
  );
}

function Log() {
  const logs = useLogs();
  return (
    <details>
      <summary>Log</summary>
      {logs.map(({ sequence, kind, summary }) => <div key={sequence}>{kind}: {summary}</div>)}
    </details>
  );
}
