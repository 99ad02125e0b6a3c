import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeAccounts } from './accounts.js';
import { App, claimsOf } from './apps.js';
import { Client } from './client.js';
import { makeWebhooks } from './deliveries.js';
import { People } from './people.js';
import { makeProvider } from './provider.js';
import { makeRevoked } from './revoked.js';
import { adminKey } from './server.js';

export const rpId = 'id.example.org';

/** Uses a new server as people would. Gives what they hold afterwards, and what the server then answers. */
export async function play(server, receiver) {
  const realm = await makeRealm(server);
  const people = new People(new Client(server, rpId));

  const finishAccounts = await makeAccounts(people);
  const provider = await makeProvider(people, receiver);
  const { revoked, earlierExport } = await makeRevoked(people, receiver, provider.wiki);

  // That leaves three signing keys of each kind: one retired, one in use and one to come.
  await server.stop();
  server.run('keys', 'rotate', '--delay', '0');
  server.run('keys', 'rotate');
  await server.start();

  const { webhooks, signedOut } = await makeWebhooks(people, receiver, provider.wiki);
  const pendingLogouts = [provider.signedOut, signedOut].map(({ idToken }) => claimsOf(idToken).sid);
  const held = { provider: await provider.finish(), ...await finishAccounts(), madeAt: new Date().toISOString() };
  const answers = await readAnswers(people.admin, revoked);
  await server.stop();
  return {
    held: { ...held, passkeys: people.passkeys, deliveries: { receiver, webhooks, pendingLogouts }, realm, revoked },
    answers,
    earlierExport,
  };
}

/** Leaves the server running. */
async function makeRealm(server) {
  const [name, host] = ['acme', 'id.acme.example'];
  server.set({ realms_dir: 'realms' });
  server.run('realms', 'add', name, '--domain', host);
  appendFileSync(join(server.folder, 'realms', `${name}.env`), `PASSKEY_VARIABLE_ADMIN_API_KEY=${adminKey}\n`);
  await server.start();

  const people = new People(new Client(server, host));
  const ada = await people.join({ username: 'ada' });
  const [app, browser] = [await App.add(people.admin, 'shop', { name: 'Shop' }), await people.browserOf(ada)];
  const grant = await app.signIn(browser);
  const files = { [`realms/${name}.env`]: server.read('realms', `${name}.env`) };
  files[`data/realms/${name}/secret.key`] = server.read('data', 'realms', name, 'secret.key');
  return { name, host, files, passkey: ada.passkey, cookie: browser.cookie, app, grant };
}

async function readAnswers(admin, revoked) {
  const answers = {};
  const read = async path => answers[path] = await admin.get(path);
  for (const { id } of (await read('/v1/admin/users')).items) {
    await read(`/v1/admin/users/${id}/passkeys`);

    // A later version may end what the lost phone holds.
    if (id !== revoked.lostPhone.passkey.userId) {
      await read(`/v1/admin/users/${id}/sessions`);
      await read(`/v1/admin/users/${id}/apps`);
    }
  }

  // By type, so that each list fits one page even after newer events.
  const events = await admin.get('/v1/admin/events?limit=200');
  if (events.nextCursor) throw new Error('There are more events than one page holds.');
  for (const type of new Set(events.items.map(event => event.type))) await read(`/v1/admin/events?type=${type}`);

  for (const path of ['/v1/admin/groups', '/v1/admin/apps', '/.well-known/jwks.json', '/oauth/jwks']) await read(path);

  // Less what changes with each try at a delivery.
  const { items } = await admin.get('/v1/admin/webhooks');
  const settings = ({ id, url, types, paused, createdAt }) => ({ id, url, types, paused, createdAt });
  return { ...answers, '/v1/admin/webhooks': { items: items.map(settings) } };
}
