import { App, offline, scope } from './apps.js';

/** Groups, apps, grants and admins. Gives the apps, and a function for what must come last, since it soon expires. */
export async function makeProvider(people, receiver) {
  const { admin } = people;
  await admin.call('PUT', '/v1/admin/groups/staff', { description: 'Everyone who works here', claims: { quota: '10 GB', floors: [1, 2] } });
  await admin.call('PUT', '/v1/admin/groups/editors', { claims: { role: { wiki: 'editor' } } });

  const wiki = await App.add(admin, 'wiki', {
    name: 'Wiki', groups: ['staff'], launchUrl: 'https://app.example.org/', logoutRedirectUris: ['https://app.example.org/bye'],
    backchannelLogoutUri: receiver,
  });
  const notes = await App.add(admin, 'notes', { name: 'Notes', public: true, skipConsent: true, idTokenAlg: 'ES256' });
  const television = await App.add(admin, 'television', {
    name: 'Television', public: true, redirectUris: [], grants: ['device_code', 'refresh_token'],
  });
  const reports = await App.add(admin, 'reports', {
    name: 'Reports', redirectUris: [], grants: ['client_credentials'], resources: ['https://api.example.org/'],
  });
  const { secret: secondSecret } = await admin.post('/v1/admin/apps/reports/secrets');

  const mei = await people.join({ username: 'mei', email: 'mei@example.org', externalId: 'crm-1002', groups: ['staff', 'editors'] });
  await admin.call('PATCH', mei.path, { claims: { desk: '4a' } });
  const omar = await people.join({ username: 'omar', groups: ['staff'] }, 'ES256', { synced: true });
  const [browser, sharedComputer] = [await people.browserOf(mei), await people.browserOf(omar)];
  const grants = [await wiki.signIn(browser), await notes.signIn(browser)];
  const offlineGrant = await wiki.signIn(sharedComputer, offline);
  await sharedComputer.post('/v1/session/logout');

  const admins = [await people.join({ username: 'grace', admin: true }), await people.join({ username: 'linus', admin: true })];
  const consoles = [await people.consoleOf(admins[0]), await people.consoleOf(admins[1])];
  const consoleInvitation = await people.invite({ username: 'invited-by-grace', groups: ['staff'] }, consoles[0]);

  const finish = async () => {
    const device = await television.post('device', { scope });
    return {
      apps: [wiki, notes, television, reports],
      serviceSecrets: [reports.secret, secondSecret].map(secret => ({ id: reports.id, secret })),
      browser: { owner: 'mei', secret: browser.cookie },
      claims: await notes.post('userinfo', { access_token: grants[1].accessToken }),
      grants,
      offlineGrant,
      code: { app: wiki.id, secret: await wiki.code(browser) },
      pushedRequest: { app: wiki.id, secret: (await wiki.post('par', wiki.request())).request_uri },
      deviceRequest: { app: television.id, deviceCode: device.device_code, userCode: device.user_code },
      consoleSessions: consoles.map(({ cookie }, index) => ({ owner: admins[index].user.username, secret: cookie })),
      consoleInvitation: { owner: 'invited-by-grace', secret: consoleInvitation },
    };
  };
  return { wiki, finish, signedOut: offlineGrant };
}
