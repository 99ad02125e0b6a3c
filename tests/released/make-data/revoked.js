import { App, offline } from './apps.js';

/** Access that was taken away, and what its holders still have. Also gives an export from before that. */
export async function makeRevoked(people, receiver, wiki) {
  const { admin, client } = people;

  const phone = await people.join({ username: 'lost-a-phone', groups: ['staff'] });
  const laptop = await people.register({ enrollmentToken: (await phone.api.post('/v1/me/enrollments')).enrollmentToken });
  const [browser, signedOut] = [await people.browserOf(phone), await people.browserOf(phone)];
  const offlineGrant = await wiki.signIn(browser, offline);
  const offlineGrantAfterSignOut = await wiki.signIn(signedOut, offline);
  await signedOut.post('/v1/session/logout');

  const demoted = await people.join({ username: 'demoted', admin: true });
  const adminConsole = await people.consoleOf(demoted);
  const invitation = await people.invite({ username: 'invited-by-demoted' }, adminConsole);
  const appSecret = await adminConsole.post(`/v1/admin/apps/${wiki.id}/secrets`);
  const webhook = await adminConsole.post('/v1/admin/webhooks', { url: receiver, types: ['keys_reset'] });

  const erased = await people.join({ username: 'erased', email: 'erased@example.org', externalId: 'crm-1004', groups: ['staff'] });
  await admin.call('PATCH', erased.path, { admin: true });

  await admin.call('PUT', '/v1/admin/groups/interns', {});
  const intern = await people.join({ username: 'former-intern', groups: ['interns', 'editors'] });
  const [replacedRecoveryCode] = (await intern.api.post('/v1/me/recovery-codes')).codes;
  const app = await App.add(admin, 'retired', { name: 'Retired' });
  const removedSecret = await admin.post(`/v1/admin/apps/${wiki.id}/secrets`);

  const earlierExport = client.server.export('earlier-export.jsonl');

  await laptop.api.call('DELETE', `/v1/me/passkeys/${phone.passkey.id}`);
  await admin.call('PATCH', demoted.path, { admin: false });
  await admin.call('DELETE', erased.path);
  await admin.call('DELETE', '/v1/admin/groups/interns');
  await admin.call('DELETE', `/v1/admin/groups/editors/members/${intern.user.id}`);
  await intern.api.post('/v1/me/recovery-codes');
  await admin.call('DELETE', `/v1/admin/apps/${app.id}`);
  await admin.call('DELETE', `/v1/admin/apps/${wiki.id}/secrets/${removedSecret.id}`);

  const revoked = {
    lostPhone: { passkey: people.drop(phone), cookie: browser.cookie, offlineGrant, offlineGrantAfterSignOut },
    demotedAdmin: {
      userId: demoted.user.id,
      invitation: { owner: 'invited-by-demoted', secret: invitation },
      appSecret: { app: wiki.id, id: appSecret.id, secret: appSecret.secret },
      webhookId: webhook.id,
    },
    erasedAdmin: { passkey: people.drop(erased), externalId: erased.user.externalId },
    deletedGroup: 'interns',
    deletedApp: app.id,
    endedMembership: { userId: intern.user.id, group: 'editors' },
    removedAppSecret: { id: wiki.id, secret: removedSecret.secret },
    replacedRecoveryCode,
  };
  return { revoked, earlierExport };
}
