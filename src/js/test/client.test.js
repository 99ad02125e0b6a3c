import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { createClient, PasskeyError } from 'passkey-server-client';
import { fakeBrowser, fakeServer, fakeStorage, idle, offline, problem, serverUrl, silence, storeKey, user } from './support/fakes.js';

function setUp(t, options) {
  t.mock.timers.enable({ apis: ['setTimeout', 'Date'] });
  const [browser, server, storage] = [fakeBrowser(options), fakeServer(), fakeStorage()];
  const newTab = () => createClient({ serverUrl: `${serverUrl}/`, fetch: server.fetch, storage, ...options });
  const pass = (seconds) => (t.mock.timers.tick(seconds * 1000), idle());
  return { browser, server, storage, client: newTab(), newTab, pass };
}

test('the main entry is at most 5 KB gzipped, and brings no runtime', async (t) => {
  const entry = fileURLToPath(import.meta.resolve('passkey-server-client'));
  const options = { bundle: true, minify: true, format: 'esm', write: false, metafile: true };
  const { outputFiles, metafile } = await build({ entryPoints: [entry], ...options });
  const size = gzipSync(outputFiles[0].contents).length;

  t.diagnostic(`${size} bytes`);
  assert.ok(size <= 5000, `${size} bytes`);
  assert.deepEqual(Object.keys(metafile.inputs).filter((path) => /core|runtime|node_modules/.test(path)), []);
});

test('a sign-in keeps the refresh token to itself, and a new page finds the session', async (t) => {
  const { client, newTab } = setUp(t);
  assert.equal(await client.user(), undefined);

  assert.doesNotMatch(JSON.stringify(await client.register({ username: user.username })), /secret-refresh/);
  assert.deepEqual(await newTab().user(), user);
});

test('the access token is renewed before it expires, once for all who ask', async (t) => {
  const { client, server, pass } = setUp(t);
  await client.login();
  await pass(479);
  assert.equal(await client.accessToken(), 'secret-access-1');

  await pass(2);
  assert.deepEqual(await Promise.all([client.accessToken(), client.accessToken()]), ['secret-access-2', 'secret-access-2']);
  assert.deepEqual(server.callsTo('/v1/session/refresh').map(({ body }) => body), [{ refreshToken: 'secret-refresh-1' }]);
});

test('tabs take turns, so none sends a refresh token that another has spent', async (t) => {
  let last = Promise.resolve();
  const { client, server, newTab } = setUp(t, { locks: { request: (_name, task) => (last = last.then(task)) } });
  await client.login();

  await Promise.all([newTab().accessToken(), newTab().accessToken()]);

  assert.deepEqual(server.callsTo('/v1/session/refresh').map(({ body }) => body.refreshToken), ['secret-refresh-1', 'secret-refresh-2']);
});

test("a tab keeps its access token through another tab's renewal, but not through its sign-in", async (t) => {
  const { client, newTab } = setUp(t);
  await client.login();

  await newTab().accessToken();
  assert.equal(await client.accessToken(), 'secret-access-1');

  await newTab().login();
  assert.equal(await client.accessToken(), 'secret-access-4');
});

test('a failed renewal keeps the session, and the old token while that is valid', async (t) => {
  const { client, server, pass } = setUp(t);
  const refresh = server.routes['/v1/session/refresh'];
  await client.login();
  server.routes['/v1/session/refresh'] = offline;

  await pass(500);
  assert.equal(await client.accessToken(), 'secret-access-1');
  await pass(101);
  await Promise.all([1, 2].map(() => assert.rejects(client.accessToken(), { code: 'network' })));
  assert.equal(server.callsTo('/v1/session/refresh').length, 2);

  server.routes['/v1/session/refresh'] = refresh;
  assert.equal(await client.accessToken(), 'secret-access-2');
});

test('a session that the server has ended is forgotten', async (t) => {
  const { client, server, storage } = setUp(t);
  await client.login();
  server.routes['/v1/me'] = server.routes['/v1/session/refresh'] = () => problem('unauthenticated', 401);

  assert.equal(await client.user(), undefined);
  assert.equal(await client.accessToken(), undefined);
  assert.equal(storage.getItem(storeKey), null);
  await assert.rejects(client.confirm(), { code: 'unauthenticated' });
});

test('a renewal that is under way does not undo a logout, in this tab or another', async (t) => {
  const { client, server, storage, newTab } = setUp(t);
  await client.login();
  const other = newTab();

  await Promise.all([other.accessToken(), other.logout()]);

  assert.deepEqual(server.callsTo('/v1/session/logout')[0].body, { refreshToken: 'secret-refresh-2' });
  assert.deepEqual([storage.getItem(storeKey), await other.accessToken(), await client.accessToken()], [null, undefined, undefined]);
});

test('a logout that cannot reach the server says so, and still forgets the token', async (t) => {
  const { client, server } = setUp(t);
  await client.login();
  server.routes['/v1/session/logout'] = offline;

  await assert.rejects(client.logout(), { code: 'network' });
  assert.equal(await client.accessToken(), undefined);
});

test('a cookie session sends cookies and stores no token', async (t) => {
  const { client, server, storage, newTab } = setUp(t, { session: 'cookie' });
  server.routes['/v1/session/refresh'] = () => ({ accessToken: 'by-cookie', expiresIn: 600 });
  await client.login();

  assert.equal(await newTab().accessToken(), 'by-cookie');
  assert.equal(server.callsTo('/v1/login/verify')[0].body.session, 'cookie');
  assert.deepEqual([...new Set(server.calls.map((call) => call.credentials))], ['include']);
  assert.equal(storage.getItem(storeKey), null);
});

test('where storage is blocked, the session lasts as long as the page', async (t) => {
  const { client, pass } = setUp(t, { storage: undefined });
  await client.login();
  await pass(601);

  assert.equal(await client.accessToken(), 'secret-access-2');
});

for (const [route, expected] of [
  [() => problem('rate_limited', 429, { 'Retry-After': '7' }), { code: 'rate_limited', status: 429, retryAfter: 7 }],
  [() => problem('account_disabled', 403), { code: 'account_disabled', message: 'It is account_disabled.' }],
  [() => new Response('<html>', { status: 502 }), { code: 'unavailable', status: 502 }],
  [() => new Response('<html>', { status: 200 }), { code: 'bad_answer', status: 200 }],
  [() => Response.json({ hello: 'another API' }), { code: 'bad_answer' }],
  [offline, { code: 'network', message: /origins/ }],
  [silence, { code: 'network' }],
]) {
  test(`a failed request is a PasskeyError: ${JSON.stringify(expected)}`, async (t) => {
    const { client, server, pass } = setUp(t);
    server.routes['/v1/login/challenge'] = route;

    const login = client.login();
    await Promise.all([assert.rejects(login, PasskeyError), assert.rejects(login, expected), pass(30)]);
  });
}

const promptFailures = { NotAllowedError: 'cancelled', InvalidStateError: 'already_registered', SecurityError: 'wrong_origin' };
for (const [name, code] of Object.entries(promptFailures)) {
  test(`a prompt that fails with ${name} is ${code}`, async (t) => {
    const { client, browser } = setUp(t);
    browser.hold = true;
    const registration = client.register({ username: user.username });
    await idle();

    browser.open.fail(name);
    await assert.rejects(registration, { code });
  });
}

test('an abort closes the prompt, whatever its reason', async (t) => {
  const { client, browser } = setUp(t);
  const controller = new AbortController();
  browser.hold = true;
  const login = client.login({ signal: controller.signal });
  await idle();

  controller.abort('left the page');
  await assert.rejects(login, { code: 'cancelled', cause: 'left the page' });
  assert.equal(browser.open, undefined);
});

test('only credential_unknown tells the password manager to drop a passkey', async (t) => {
  const { client, server, browser } = setUp(t);
  for (const code of ['signature_invalid', 'user_mismatch', 'credential_unknown']) {
    server.routes['/v1/login/verify'] = () => problem(code, 401);
    await assert.rejects(client.login(), { code });
  }

  assert.deepEqual(browser.unknown, [{ rpId: 'example.org', credentialId: 'c2VjcmV0' }]);
});

test('autofill renews its challenge, also after a spell offline', async (t) => {
  const { client, server, browser, pass } = setUp(t);
  const challenge = server.routes['/v1/login/challenge'];
  const autofill = client.autofill();
  await idle();
  await pass(240);
  assert.equal(browser.prompts, 2);

  server.routes['/v1/login/challenge'] = offline;
  await pass(240);
  server.routes['/v1/login/challenge'] = challenge;
  await pass(10);
  browser.open.pick();

  assert.deepEqual((await autofill).user, user);
});

test('autofill steps aside for a button, returns if that fails, and ends once somebody is signed in', async (t) => {
  const { client, browser } = setUp(t);
  const autofill = client.autofill();
  await idle();

  browser.hold = true;
  const login = assert.rejects(client.login(), { code: 'cancelled' });
  await idle();
  browser.open.fail('NotAllowedError');
  await Promise.all([login, idle()]);
  assert.equal(browser.open.mediation, 'conditional');

  browser.hold = false;
  await client.login();
  assert.deepEqual([await autofill, browser.open], [undefined, undefined]);
});

test('autofill ends quietly when it is aborted, declined or unsupported', async (t) => {
  const { client, browser } = setUp(t);
  const controller = new AbortController();
  for (const end of [() => browser.open.fail('NotAllowedError'), () => controller.abort()]) {
    const autofill = client.autofill({ signal: controller.signal });
    await idle();
    end();
    assert.equal(await autofill, undefined);
  }

  delete globalThis.PublicKeyCredential;
  assert.equal(await client.autofill(), undefined);
  await assert.rejects(client.login(), { code: 'unsupported' });
});
