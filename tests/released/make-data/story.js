import { create, get } from './passkeys.js';

/** Uses a new server as people would. Gives what they hold afterwards, and what the server then answers. */
export async function play(server) {
  const passkeys = [];

  async function register(request, algorithm, { synced = false, name } = {}) {
    const { ceremony, publicKey } = await server.post('/v1/register/challenge', request);
    const { passkey, credential } = create(publicKey, algorithm, synced);
    const signIn = await server.post('/v1/register/verify', { ceremony, credential, name });
    passkeys.push(Object.assign(passkey, { userId: signIn.user.id, username: signIn.user.username }));
    return { ...signIn, passkey };
  }

  async function prepareLogin({ passkey }, session) {
    const { ceremony, publicKey } = await server.post('/v1/login/challenge', {});
    return { ceremony, credential: get(publicKey, passkey), session };
  }

  const invite = async user => (await server.admin('POST', '/v1/admin/enrollments', user)).enrollmentToken;
  const join = async (user, ...passkey) => register({ enrollmentToken: await invite(user) }, ...passkey);

  await server.start();
  const ada = await join({ username: 'ada', displayName: 'Ada', email: 'ada@example.org', externalId: 'crm-1001' }, 'ES256');
  const zoe = await register({ username: 'Zoë', displayName: 'Zoë "Z" O\'Neil 🔑' }, 'EdDSA', { name: 'Schlüssel' });
  const ravi = await join({ username: 'ravi', email: 'Ravi@Example.org' }, 'RS256');

  // One mailbox in both spellings of its domain, on two accounts; and such a domain on one account only.
  const eva = await join({ username: 'eva-unicode', email: 'eva@mühle.example' }, 'ES256', { synced: true });
  await join({ username: 'eva-ascii', email: 'eva@xn--mhle-0ra.example' }, 'ES256', { synced: true });
  await join({ username: 'jon', email: 'jon@bücher.example' }, 'EdDSA', { synced: true });

  const disabled = await register({ username: 'disabled' }, 'ES256');
  await server.admin('PATCH', `/v1/admin/users/${disabled.user.id}`, { disabled: true });

  const [spentRecoveryCode, ...recoveryCodes] = (await server.post('/v1/me/recovery-codes', {}, ada.accessToken)).codes;
  await register({ enrollmentToken: spentRecoveryCode }, 'EdDSA', { synced: true, name: 'Phone' });
  const invitation = await invite({ username: 'invited', email: 'invited@example.org' });
  const deviceLink = (await server.post('/v1/me/enrollments', {}, zoe.accessToken)).enrollmentToken;

  // That leaves three signing keys: one retired, one in use and one to come.
  await server.stop();
  server.run('keys', 'rotate', '--delay', '0');
  server.run('keys', 'rotate');
  await server.start();

  const { cookie } = await server.post('/v1/login/verify', await prepareLogin(ravi, 'cookie'));
  await server.post('/v1/login/verify', await prepareLogin(ada));
  const spentLogin = await prepareLogin(zoe);
  await server.post('/v1/login/verify', spentLogin);
  const openLogin = await prepareLogin(eva);
  const { refreshToken } = await server.post('/v1/session/refresh', { refreshToken: ada.refreshToken });

  const answers = {};
  const read = async path => answers[path] = await server.admin('GET', path);
  for (const { id } of (await read('/v1/admin/users')).items) {
    await read(`/v1/admin/users/${id}/passkeys`);
    await read(`/v1/admin/users/${id}/sessions`);
  }
  await read('/v1/admin/events?limit=100');
  await read('/.well-known/jwks.json');

  const held = {
    madeAt: new Date().toISOString(),
    passkeys,
    accessToken: { owner: 'ada', secret: ada.accessToken },
    refreshToken: { owner: 'ada', secret: refreshToken },
    previousRefreshToken: ada.refreshToken,
    cookie: { owner: 'ravi', secret: cookie },
    recoveryCodes: recoveryCodes.map(secret => ({ owner: 'ada', secret })),
    spentRecoveryCode,
    invitation: { owner: 'invited', secret: invitation },
    deviceLink: { owner: 'Zoë', secret: deviceLink },
    openLogin,
    spentLogin,
  };
  await server.stop();
  return { held, answers };
}
