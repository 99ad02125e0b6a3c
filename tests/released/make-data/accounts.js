/** Accounts of every kind, with their passkeys, links and codes. Gives a function for what must come last, since it soon expires. */
export async function makeAccounts(people) {
  const { client, admin } = people;
  const ada = await people.join({ username: 'ada', displayName: 'Ada', email: 'ada@example.org', externalId: 'crm-1001' });
  const zoe = await people.register({ username: 'Zoë', displayName: 'Zoë "Z" O\'Neil 🔑' }, 'EdDSA', { name: 'Schlüssel' });
  const ravi = await people.join({ username: 'ravi', email: 'Ravi@Example.org' }, 'RS256');

  const eva = await people.join({ username: 'eva', email: 'eva@mühle.example' }, 'ES256', { synced: true });
  await people.join({ username: 'jon', email: 'jon@xn--bcher-kva.example' }, 'EdDSA', { synced: true });

  // A stranger has taken Ada's verified address as a username.
  await people.register({ username: 'ada@example.org' });

  const disabled = await people.register({ username: 'disabled' });
  await admin.call('PATCH', disabled.path, { disabled: true });

  const [spentRecoveryCode, ...recoveryCodes] = (await ada.api.post('/v1/me/recovery-codes')).codes;
  await people.register({ enrollmentToken: spentRecoveryCode }, 'EdDSA', { synced: true, name: 'Phone' });
  const invitation = await people.invite({ username: 'invited', email: 'invited@example.org' });

  return async () => {
    const deviceLink = (await zoe.api.post('/v1/me/enrollments')).enrollmentToken;
    const { cookie } = await people.browserOf(ravi);
    await client.post('/v1/login/verify', await people.prepareLogin(ada));
    const spentLogin = await people.prepareLogin(zoe);
    await client.post('/v1/login/verify', spentLogin);
    const openLogin = await people.prepareLogin(eva);
    const { refreshToken } = await client.post('/v1/session/refresh', { refreshToken: ada.refreshToken });
    return {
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
  };
}
