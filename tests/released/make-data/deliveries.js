import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout } from 'node:timers/promises';

/** A receiver on loopback that is down for maintenance, so that every webhook and logout stays pending. */
export async function startReceiver() {
  const receiver = createServer((_, response) => response.writeHead(503).end()).listen(0, '127.0.0.1');
  await once(receiver, 'listening');
  return { url: `http://127.0.0.1:${receiver.address().port}/in`, close: () => receiver.close() };
}

/** One webhook that fails and has a rotated secret, and one that is paused. Both have a backlog. */
export async function makeWebhooks(people, receiver, wiki) {
  const { admin } = people;
  const failing = await admin.post('/v1/admin/webhooks', { url: receiver });
  const paused = await admin.post('/v1/admin/webhooks', { url: receiver, types: ['user_deleted'] });
  const { secret } = await admin.post(`/v1/admin/webhooks/${failing.id}/secrets`);
  await admin.call('PATCH', `/v1/admin/webhooks/${paused.id}`, { paused: true });
  const [{ id: start }] = (await admin.get('/v1/admin/events?limit=1')).items;

  // The external id and the logout both outlast their user.
  const leaver = await people.join({ username: 'leaver', externalId: 'crm-1003', groups: ['staff'] });
  const grant = await wiki.signIn(await people.browserOf(leaver));
  await admin.call('DELETE', leaver.path);
  people.drop(leaver);
  await people.join({ username: 'joiner' });
  while (!(await admin.get(`/v1/admin/webhooks/${failing.id}`)).lastFailure) await setTimeout(200);

  const backlog = (await admin.get('/v1/admin/events?limit=50')).items.filter(event => Number(event.id) > Number(start))
    .map(({ id, type }) => ({ id, type, ...type === 'user_deleted' && { externalId: leaver.user.externalId } }));
  const webhooks = [
    { id: failing.id, secrets: [secret, failing.secret], backlog },
    { id: paused.id, secrets: [paused.secret], backlog: backlog.filter(event => event.type === 'user_deleted') },
  ];
  return { webhooks, signedOut: grant };
}
