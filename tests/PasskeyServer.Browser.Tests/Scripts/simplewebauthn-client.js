// A whole client, with nothing of ours: @simplewebauthn/browser and fetch.
/* global SimpleWebAuthnBrowser */

globalThis.registerAndSignIn = async ({ server, username }) => {
  const post = async (path, body) => {
    const headers = { 'Content-Type': 'application/json' };
    const response = await fetch(server + path, { method: 'POST', headers, body: JSON.stringify(body) });
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  };

  const creation = await post('/v1/register/challenge', { username });
  const created = await SimpleWebAuthnBrowser.startRegistration({ optionsJSON: creation.publicKey });
  await post('/v1/register/verify', { ceremony: creation.ceremony, credential: created });

  const request = await post('/v1/login/challenge', {});
  const asserted = await SimpleWebAuthnBrowser.startAuthentication({ optionsJSON: request.publicKey });
  const { accessToken } = await post('/v1/login/verify', { ceremony: request.ceremony, credential: asserted });

  const me = await fetch(`${server}/v1/me`, { headers: { Authorization: `Bearer ${accessToken}` } });
  return (await me.json()).username;
};
