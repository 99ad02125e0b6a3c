import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { createRemoteJWKSet, jwtVerify } from 'jose';

const issuer = 'http://localhost:8080'; // the server's public_url
const audience = 'localhost'; // its token_audience, which is rp_id by default
const keys = createRemoteJWKSet(new URL('/.well-known/jwks.json', issuer));

async function hello(request, response) {
  const token = request.headers.authorization?.replace(/^Bearer /, '') ?? '';
  try {
    const { payload } = await jwtVerify(token, keys, { issuer, audience, typ: 'at+jwt', algorithms: ['ES256'] });
    response.writeHead(200, { 'Content-Type': 'text/plain; charset=utf-8' });
    response.end(`Hello, ${payload.preferred_username}. Your id is ${payload.sub}.`);
  } catch (error) {
    console.warn(`Refused a token: ${error.message}`);
    response.writeHead(401, { 'WWW-Authenticate': 'Bearer' }).end();
  }
}

const page = await readFile(new URL('wwwroot/index.html', import.meta.url));

createServer(async (request, response) => {
  if (request.url === '/api/hello') await hello(request, response);
  else response.writeHead(200, { 'Content-Type': 'text/html' }).end(page);
}).listen(3000, 'localhost', () => console.log('Open http://localhost:3000'));
