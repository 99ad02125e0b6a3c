import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { test } from 'node:test';
import { createClient } from 'passkey-server-client';
import { createCore, is, loadBridge, messageText } from 'passkey-server-client/core';
import { fakeBrowser, fakeServer, fakeStorage, idle, never, offline, problem, serverUrl, silence, user } from './support/fakes.js';
import { rotateAndLose } from './support/lost-answers.js';

const auth = (type, members) => ({ type: 'auth', event: { type, ...members } });
const register = auth('register', { username: user.username });
const firstView = JSON.parse((await loadBridge()).view());

function setUp(t, options) {
  t.mock.timers.enable({ apis: ['setTimeout', 'Date'] });
  const [browser, server, storage] = [fakeBrowser(), fakeServer(), fakeStorage()];
  const core = createCore({ serverUrl, fetch: server.fetch, storage, ...options });
  t.after(core.dispose);
  return { browser, server, storage, core, state: () => core.view.get().auth };
}

test('before it is started, a core does nothing and shows the first view of the C# core', async (t) => {
  const { core, server } = setUp(t);
  await idle();

  assert.deepEqual([core.view.get(), server.calls], [firstView, []]);
});

test('send ends when all that the event started has settled', async (t) => {
  const { core, state } = setUp(t);
  const seen = [];
  core.view.subscribe(({ auth }) => seen.push(auth.busy?.step ?? auth.type));

  await core.send(register);

  assert.deepEqual([...new Set(seen)], ['loading', 'signedOut', 'preparing', 'prompting', 'verifying', 'signedIn']);
  assert.equal(core.view.get().account.passkeys.length, 1);
  assert.deepEqual([is(state(), 'signedIn'), is(state(), 'loading', 'signedOut'), is(undefined, 'signedIn')], [true, false, false]);
});

test('send does not wait for autofill or timers, which go on working', async (t) => {
  const { core, browser, state } = setUp(t, { autofill: true });
  await core.start();

  browser.open.pick();
  await idle();
  assert.equal(state().accessToken, 'secret-access-1');

  t.mock.timers.tick(480_000);
  await idle();
  assert.equal(state().accessToken, 'secret-access-2');
});

test('a page that comes back to the front checks its session', async (t) => {
  globalThis.document = new EventTarget();
  t.after(() => delete globalThis.document);
  const { core, server, state } = setUp(t);
  await core.send(register);
  server.routes['/v1/session/refresh'] = () => problem('unauthenticated', 401);

  document.dispatchEvent(new Event('visibilitychange'));
  await idle();

  assert.equal(state().message.key, 'sessionEnded');
});

test('cancelling aborts the request and ends the send that waited for it', async (t) => {
  const { core, server, state } = setUp(t);
  server.routes['/v1/register/challenge'] = silence;
  const sending = core.send(register);
  await idle();

  await Promise.all([core.send(auth('cancelAttempt')), sending]);

  assert.ok(server.calls.at(-1).signal.aborted);
  assert.deepEqual([state().busy, state().message], [undefined, undefined]);
});

test('a handler that ignores its signal holds nobody up', async (t) => {
  const { core, state } = setUp(t, { effects: { createPasskey: () => new Promise(() => {}) } });
  const sending = core.send(register);
  await idle();
  assert.equal(state().busy.step, 'prompting');

  await Promise.all([core.send(auth('cancelAttempt')), sending]);
  assert.equal(state().busy, undefined);
});

test('a signal that never settles holds up neither the next one nor the sender', async (t) => {
  const { core } = setUp(t);
  PublicKeyCredential.signalAllAcceptedCredentials = never;
  PublicKeyCredential.signalCurrentUserDetails = t.mock.fn(never);

  await core.send(auth('signIn'));

  assert.equal(PublicKeyCredential.signalCurrentUserDetails.mock.callCount(), 1);
});

test("a plug-in's signal that never settles does not hold up the sender either", async (t) => {
  const signalAccount = t.mock.fn(never);
  const { core } = setUp(t, { effects: { signalAccount } });

  await core.send(auth('signIn'));

  assert.equal(signalAccount.mock.callCount(), 1);
});

test('a renewal whose answer never arrives is asked for again while the server still accepts the old token', async (t) => {
  const { core, server, state } = setUp(t);
  await core.send(register);
  rotateAndLose(server, silence);

  void core.send(auth('checkSession'));
  for (let second = 0; second < 45; second++) {
    await idle();
    t.mock.timers.tick(1000);
  }

  assert.equal(state().accessToken, 'secret-access-2');
});

test('a handler or a listener that throws strands nothing', async (t) => {
  const reported = t.mock.method(console, 'error', () => {});
  const { core, state } = setUp(t, { effects: { createPasskey: () => assert.fail('plug-in') } });
  core.view.subscribe(({ auth }) => assert.ok(!auth.busy));

  await core.send(register);

  assert.equal(state().message.key, 'promptFailed');
  assert.ok(reported.mock.calls.some((call) => call.arguments[0].message === 'plug-in'));
});

test('a server out of reach is a view, and can be tried again', async (t) => {
  const { core, server, state } = setUp(t);
  const info = server.routes['/v1/info'];
  server.routes['/v1/info'] = offline;
  await core.start();
  assert.match(messageText(state().message), /reach the server/);

  server.routes['/v1/info'] = info;
  await core.send(auth('retry'));
  assert.equal(state().type, 'signedOut');
});

test('an event that the core does not know rejects, and the core goes on', async (t) => {
  const { core, state } = setUp(t);
  for (const event of [auth('credentialVerified'), { type: 'register' }, undefined]) {
    await assert.rejects(core.send(event), { name: 'CoreError', code: 'invalidInput' });
  }

  await core.send(register);
  assert.equal(state().type, 'signedIn');
});

test('the log tells what happened, and holds no secret or name', async (t) => {
  const { core } = setUp(t, { prf: { first: 'c2VjcmV0' } });
  await core.send(register);
  await core.send({ type: 'account', event: { type: 'createRecoveryCodes' } });
  await core.send(auth('signOut'));
  await core.send(auth('recover', { code: 'secret-code' }));
  await core.send({ type: 'openLink', url: `${serverUrl}/#enroll=secret-token` });

  const logs = core.logs.get();
  const verify = logs.find(({ summary }) => summary === 'http POST /v1/register/verify');
  assert.ok(logs.some(({ kind, summary }) => kind === 'event' && summary === 'auth register'));
  assert.equal(logs.find(({ kind, id }) => kind === 'response' && id === verify.id).summary, 'httpResponse 200');
  assert.doesNotMatch(JSON.stringify(logs), /secret|c2VjcmV0|ada@/i);
});

test('the log keeps only its latest entries', async (t) => {
  const { core } = setUp(t);
  for (let count = 0; count < 600; count++) await core.send(auth('retry'));

  assert.equal(core.logs.get().length, 500);
  assert.ok(core.logs.get().at(-1).sequence > 600);
});

test('dispose closes the prompt, ends what was waiting, and refuses more', async (t) => {
  const { core, browser } = setUp(t);
  browser.hold = true;
  const sending = core.send(register);
  await idle();
  assert.ok(browser.open);

  core.dispose();

  await sending;
  assert.equal(browser.open, undefined);
  await assert.rejects(core.send(register), /disposed/);
});

test('the core finds a session that the small client began', async (t) => {
  const { core, server, storage, state } = setUp(t);
  await createClient({ serverUrl, fetch: server.fetch, storage }).login();

  await core.start();
  assert.equal(state().user.username, user.username);
});

test('messages come in the languages of the server page, with their argument as it is', async () => {
  const german = JSON.parse(await readFile(new URL(import.meta.resolve('passkey-server-client/locales/de.json'))));
  const message = { key: 'verificationMailSent', tone: 'info', argument: "$&'@example.org" };

  assert.ok(messageText(message).includes(message.argument));
  assert.equal(messageText(message, german), german.verificationMailSent.split('{0}').join(message.argument));
});
