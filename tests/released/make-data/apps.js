// An app's side of OpenID Connect.
import { Buffer } from 'node:buffer';
import { createHash } from 'node:crypto';

// TestApp has the same values, and redeems what is left open here.
export const redirectUri = 'https://app.example.org/callback';
const verifier = 'a-code-verifier-of-at-least-forty-three-characters';

export const scope = 'openid profile email groups';
export const offline = `${scope} offline_access`;

export const claimsOf = jwt => JSON.parse(Buffer.from(jwt.split('.')[1], 'base64url'));

export class App {
  #client;

  constructor(client, { id, secret }) {
    Object.assign(this, { id, secret });
    this.#client = client.another();
  }

  static async add(admin, id, settings) {
    return new App(admin, await admin.call('PUT', `/v1/admin/apps/${id}`, { redirectUris: [redirectUri], ...settings }));
  }

  post(route, form) {
    const credentials = { client_id: this.id, ...this.secret && { client_secret: this.secret } };
    return this.#client.post(`/oauth/${route}`, new URLSearchParams({ ...credentials, ...form }));
  }

  request(scopes = scope) {
    const challenge = { code_challenge: createHash('sha256').update(verifier).digest('base64url'), code_challenge_method: 'S256' };
    return { client_id: this.id, redirect_uri: redirectUri, response_type: 'code', scope: scopes, ...challenge };
  }

  async code(browser, scopes) {
    const answer = await browser.send('GET', `/oauth/authorize?${new URLSearchParams(this.request(scopes))}`);
    return new URL(answer.location ?? (await browser.allow(answer)).location).searchParams.get('code');
  }

  /** Gives the grant, as the app holds it. */
  async signIn(browser, scopes) {
    const code = await this.code(browser, scopes);
    const tokens = await this.post('token', { grant_type: 'authorization_code', code, redirect_uri: redirectUri, code_verifier: verifier });
    return { app: this.id, accessToken: tokens.access_token, refreshToken: tokens.refresh_token, idToken: tokens.id_token };
  }
}
