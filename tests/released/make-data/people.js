import { create, get } from './passkeys.js';
import { adminKey } from './server.js';

/** The users of one realm, who go through the ceremonies. */
export class People {
  /** Every passkey that still signs in. */
  passkeys = [];

  constructor(client) {
    this.client = client;
    this.admin = client.another(adminKey);
  }

  async register(request, algorithm = 'ES256', { synced = false, name } = {}) {
    const { ceremony, publicKey } = await this.client.post('/v1/register/challenge', request);
    const { passkey, credential } = create(publicKey, algorithm, synced);
    const signIn = await this.client.post('/v1/register/verify', { ceremony, credential, name });
    this.passkeys.push(Object.assign(passkey, { userId: signIn.user.id, username: signIn.user.username }));
    return { ...signIn, passkey, api: this.client.another(signIn.accessToken), path: `/v1/admin/users/${signIn.user.id}` };
  }

  async invite(user, by = this.admin) {
    return (await by.post('/v1/admin/enrollments', user)).enrollmentToken;
  }

  async join(user, ...passkey) {
    return this.register({ enrollmentToken: await this.invite(user) }, ...passkey);
  }

  async prepareLogin({ passkey }, route = '/v1/login') {
    const { ceremony, publicKey } = await this.client.post(`${route}/challenge`, {});
    return { ceremony, credential: get(publicKey, passkey) };
  }

  /** Gives a new browser that is signed in. */
  async browserOf(person) {
    const browser = this.client.another();
    await browser.post('/v1/login/verify', { ...await this.prepareLogin(person), session: 'cookie' });
    return browser;
  }

  /** Gives a new browser that is signed in to the console. */
  async consoleOf(person) {
    const browser = this.client.another();
    await browser.post('/v1/admin/session/verify', await this.prepareLogin(person, '/v1/admin/session'));
    return browser;
  }

  /** Takes a passkey that no longer signs in off the list, and gives it. */
  drop({ passkey }) {
    this.passkeys.splice(this.passkeys.indexOf(passkey), 1);
    return passkey;
  }
}
