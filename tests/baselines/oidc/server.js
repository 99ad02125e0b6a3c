// An OpenID provider as a user of oidc-provider would set it up, with the library's own in-memory adapter.
import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import { env } from 'node:process';
import Provider from 'oidc-provider';

const provider = new Provider(`http://localhost:${env.PORT}`, {
  clients: [{ client_id: env.APP_ID, client_secret: env.APP_SECRET, redirect_uris: [env.APP_CALLBACK] }],
  jwks: { keys: [generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' })] },
  cookies: { keys: [randomBytes(32).toString('hex')] },
  routes: { authorization: '/oauth/authorize', token: '/oauth/token', userinfo: '/oauth/userinfo' },
  features: { devInteractions: { enabled: false } },
  pkce: { required: () => true },
  ttl: { AccessToken: 3600, IdToken: 3600, Interaction: 3600, Grant: 86400, Session: 86400 },
  claims: { openid: ['sub'], profile: ['name', 'preferred_username'], groups: ['groups'] },
  // The same claims in the ID token as in userinfo, as Passkey Server gives them.
  conformIdTokenClaims: false,
  findAccount: (_, name) => ({
    accountId: name,
    claims: () => ({ sub: name, name, preferred_username: name, groups: env.USER_GROUPS.split(',') }),
  }),
});

const answer = provider.callback();
createServer((request, response) => {
  if (request.url === '/health/ready') {
    response.end('ok');
  } else if (request.url.startsWith('/interaction/')) {
    signInAndAgree(request, response);
  } else {
    answer(request, response);
  }
}).listen(Number(env.PORT), '127.0.0.1');

// Stands in for the sign-in and consent pages, which each user passes once, before anything is measured.
async function signInAndAgree(request, response) {
  const { params } = await provider.interactionDetails(request, response);
  const grant = new provider.Grant({ accountId: params.login_hint, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  await provider.interactionFinished(request, response, {
    login: { accountId: params.login_hint },
    consent: { grantId: await grant.save() },
  });
}
