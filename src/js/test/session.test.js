import assert from 'node:assert/strict';
import { test } from 'node:test';
import { idle, offline, problem, storeKey, user } from './support/fakes.js';
import { losses, rotateAndLose } from './support/lost-answers.js';
import { setUp } from './support/set-up.js';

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

test('where the browser denies Web Locks, as in a frame of another site, the session works without them', async (t) => {
  const { client, pass } = setUp(t, { locks: { request: () => Promise.reject(new DOMException('Denied.', 'SecurityError')) } });
  await client.login();
  await pass(601);

  assert.equal(await client.accessToken(), 'secret-access-2');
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
  server.calls.length = 0;
  await Promise.all([1, 2].map(() => assert.rejects(client.accessToken(), { code: 'network' })));
  assert.equal(server.calls.length, 3, 'the three tries of one renewal');

  server.routes['/v1/session/refresh'] = refresh;
  assert.equal(await client.accessToken(), 'secret-access-2');
});

for (const [fate, loss] of Object.entries(losses)) {
  test(`a renewal whose answer ${fate} is asked for again while the server still accepts the old token`, async (t) => {
    const { client, server, newTab, pass } = setUp(t);
    await client.login();
    rotateAndLose(server, loss);

    const token = newTab().accessToken();
    await idle();
    for (let second = 0; second < 31; second++) await pass(1);

    assert.equal(await token, 'secret-access-2');
  });
}

test('a renewal that was cut off by a short spell offline is finished in time, though nobody asks', async (t) => {
  const { client, server, pass } = setUp(t);
  await client.login();
  await pass(500);
  rotateAndLose(server, offline, 12);
  assert.equal(await client.accessToken(), 'secret-access-1');

  for (let second = 0; second < 60; second++) await pass(1);

  assert.equal(await client.accessToken(), 'secret-access-2');
});

test('a client that stays offline stops asking by itself', async (t) => {
  const { client, server, pass } = setUp(t);
  await client.login();
  await pass(500);
  server.routes['/v1/session/refresh'] = offline;
  await client.accessToken();
  for (let second = 0; second < 30; second++) await pass(1);

  server.calls.length = 0;
  await pass(60);
  assert.deepEqual(server.calls, []);
});

for (const [method, path] of [['user', '/v1/me'], ['confirm', '/v1/me/confirm/challenge'], ['confirm', '/v1/me/confirm/verify']]) {
  test(`${method}() renews a token that ${path} refuses, as after a reset of the keys, and goes on`, async (t) => {
    const { client, server } = setUp(t);
    await client.login();
    const route = server.routes[path];
    const isOld = () => server.calls.at(-1).headers.Authorization === 'Bearer secret-access-1';
    server.routes[path] = () => (isOld() ? problem('unauthenticated', 401) : route());

    assert.deepEqual(await client[method](), method === 'user' ? user : 'secret-confirmation');
    assert.equal(server.callsTo('/v1/session/refresh').length, 1);
  });
}

test('a token that is refused again after its renewal is not renewed a second time', async (t) => {
  const { client, server } = setUp(t);
  await client.login();
  server.routes['/v1/me'] = () => problem('unauthenticated', 401);

  assert.equal(await client.user(), undefined);
  assert.equal(server.callsTo('/v1/me').length, 2);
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
