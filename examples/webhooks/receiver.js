import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';

const webhook = new Webhook(process.env.WEBHOOK_SECRET);

createServer(async (request, response) => {
  let event;
  try {
    // The signature covers the bytes as they came, so verify before any parsing.
    event = webhook.verify(await buffer(request), request.headers);
  } catch {
    return response.writeHead(401).end();
  }

  if (event.type === 'user_deleted') {
    console.log(`Erase ${event.data.externalId ?? event.data.userId}`);
  }
  response.writeHead(204).end();
}).listen(Number(process.env.PORT), 'localhost', () => console.log('Listening'));
