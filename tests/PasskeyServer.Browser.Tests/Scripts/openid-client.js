// Three programs for Node, with nothing of ours: openid-client. Each prints lines of JSON: what a person must open, then what it got.

import { once } from 'node:events';
import { createServer } from 'node:http';
import * as client from 'openid-client';

const { ISSUER, CLIENT_ID, CLIENT_SECRET, REDIRECT_URI } = process.env;
const scope = 'openid profile email groups';
const print = (value) => console.log(JSON.stringify(value));
const refusal = (call) => call.then(() => 'accepted', (fault) => fault.error ?? fault.cause[0].parameters.error);

// By default it trusts TLS, and leaves the signatures of ID tokens unchecked.
const config = await client.discovery(new URL(ISSUER), CLIENT_ID, CLIENT_SECRET, undefined, {
  execute: [client.enableNonRepudiationChecks],
});

async function signIn(buildUrl, more) {
  const checks = {
    pkceCodeVerifier: client.randomPKCECodeVerifier(),
    expectedState: client.randomState(),
    expectedNonce: client.randomNonce(),
  };
  const url = await buildUrl(config, {
    redirect_uri: REDIRECT_URI,
    scope,
    state: checks.expectedState,
    nonce: checks.expectedNonce,
    code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
    code_challenge_method: 'S256',
    ...more,
  });

  const { hostname, port, pathname } = new URL(REDIRECT_URI);
  const server = createServer().listen(port, hostname);
  await once(server, 'listening');
  print({ open: url });
  // The browser may still be asking for the icon of the last visit.
  const [request, response] = await new Promise((resolve) =>
    server.on('request', (asked, answer) =>
      asked.url.startsWith(`${pathname}?`) ? resolve([asked, answer]) : answer.writeHead(404, { Connection: 'close' }).end(),
    ),
  );
  server.close();
  response.setHeader('Connection', 'close').end('Back in the app');
  return client.authorizationCodeGrant(config, new URL(request.url, REDIRECT_URI), checks);
}

const programs = {
  async web() {
    const first = await signIn(client.buildAuthorizationUrl);
    const renewed = await client.refreshTokenGrant(config, first.refresh_token);
    const { sub } = first.claims();
    print({
      idToken: first.claims(),
      renewed: renewed.claims(),
      rotated: renewed.refresh_token !== first.refresh_token,
      userInfo: await client.fetchUserInfo(config, renewed.access_token, sub),
      introspection: await client.tokenIntrospection(config, renewed.access_token),
    });

    await client.tokenRevocation(config, renewed.refresh_token);
    print({
      refresh: await refusal(client.refreshTokenGrant(config, renewed.refresh_token)),
      userInfo: await refusal(client.fetchUserInfo(config, renewed.access_token, sub)),
      active: (await client.tokenIntrospection(config, renewed.access_token)).active,
    });

    print((await signIn(client.buildAuthorizationUrlWithPAR, { prompt: 'login' })).claims());
  },

  async device() {
    const begun = await client.initiateDeviceAuthorization(config, { scope });
    print({ open: begun.verification_uri_complete, code: begun.user_code });
    print((await client.pollDeviceAuthorizationGrant(config, begun)).claims());
  },

  async service() {
    const tokens = await client.clientCredentialsGrant(config);
    print(await client.tokenIntrospection(config, tokens.access_token));
  },
};

await programs[process.argv[2]]();
