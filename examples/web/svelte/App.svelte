<script lang="ts">
  import { type AuthIntent, is, messageText } from 'passkey-server-client/core';
  import { passkeys } from './passkeys';

  const auth = $derived($passkeys.auth);
  const send = (event: AuthIntent) => passkeys.send({ type: 'auth', event });
  let username = $state('');
</script>

{#if is(auth, 'signedOut')}
  <form onsubmit={(e) => (e.preventDefault(), send({ type: 'signIn', username }))}>
    <label>Name <input autocomplete="username webauthn" bind:value={username} /></label>
    <button disabled={!!auth.busy}>Sign in</button>
    <button disabled={!!auth.busy} type="button" onclick={() => send({ type: 'register', username })}>Register</button>
  </form>
{:else if is(auth, 'signedIn')}
  <p>Signed in as {auth.user.username} <button onclick={() => send({ type: 'signOut' })}>Sign out</button></p>
{:else if is(auth, 'unavailable') && auth.canRetry}
  <button onclick={() => send({ type: 'retry' })}>Try again</button>
{/if}
<p role="status">{auth.message && messageText(auth.message)}</p>
