import { createClient, PasskeyError, type User } from 'passkey-server-client';

const client = createClient({ serverUrl: import.meta.env.VITE_SERVER_URL ?? 'http://localhost:8080' });

const element = (id: string) => document.getElementById(id) as HTMLElement;
const username = () => (element('username') as HTMLInputElement).value;
const say = (text: string) => (element('status').textContent = text);

function show(user: User | undefined) {
  element('signed-out').hidden = user !== undefined;
  element('signed-in').hidden = user === undefined;
  element('greeting').textContent = `Signed in as ${user?.username}`;
  if (!user) client.autofill().then((signIn) => signIn && show(signIn.user), explain);
}

function explain(error: unknown) {
  if (!(error instanceof PasskeyError)) throw error;
  if (error.code === 'cancelled') say('No passkey was used.');
  else if (error.code === 'username_taken') say('That name already has an account.');
  else say(error.message);
}

function on(id: string, type: string, action: () => Promise<unknown>) {
  element(id).addEventListener(type, (event) => {
    event.preventDefault();
    say('');
    action().catch(explain);
  });
}

on('register', 'click', async () => show((await client.register({ username: username() })).user));
on('signed-out', 'submit', async () => show((await client.login({ username: username() })).user));
on('pay', 'click', async () => say(`Confirmed: ${await client.confirm({ data: 'Pay 5 EUR' })}`));
on('sign-out', 'click', () => client.logout().finally(() => show(undefined)));
client.user().then(show, explain);
