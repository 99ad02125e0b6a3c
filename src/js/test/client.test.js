import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { PasskeyError } from 'passkey-server-client';
import { idle, never, offline, problem, silence, user } from './support/fakes.js';
import { setUp } from './support/set-up.js';

test('the main entry is at most 5 KB gzipped, and brings no runtime', async (t) => {
  const entry = fileURLToPath(import.meta.resolve('passkey-server-client'));
  const options = { bundle: true, minify: true, format: 'esm', write: false, metafile: true };
  const { outputFiles, metafile } = await build({ entryPoints: [entry], ...options });
  const size = gzipSync(outputFiles[0].contents).length;

  t.diagnostic(`${size} bytes`);
  assert.ok(size <= 5000, `${size} bytes`);
  assert.deepEqual(Object.keys(metafile.inputs).filter((path) => /core|runtime|node_modules/.test(path)), []);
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

test('a signal or a question to the browser that never settles holds nothing up', async (t) => {
  const { client, server, browser, pass } = setUp(t);
  PublicKeyCredential.signalUnknownCredential = PublicKeyCredential.getClientCapabilities = never;
  server.routes['/v1/login/verify'] = () => problem('credential_unknown', 401);
  const autofill = assert.rejects(client.autofill(), { code: 'credential_unknown' });
  await idle();
  await pass(3);

  browser.open.pick();
  await autofill;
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
