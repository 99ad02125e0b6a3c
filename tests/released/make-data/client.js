import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';

/** Calls one realm of a server, and keeps the cookies that it is given, as a browser does. */
export class Client {
  #cookies = new Map();

  constructor(server, host, bearer) {
    Object.assign(this, { server, host, bearer, origin: `https://${host}` });
  }

  get cookie() {
    return [...this.#cookies.values()].join('; ');
  }

  /** A client with no cookies yet. */
  another(bearer) {
    return new Client(this.server, this.host, bearer);
  }

  /** Sends URLSearchParams as a form, and any other body as JSON. It does not use fetch, which cannot set Host. */
  async send(method, path, body) {
    const isForm = body instanceof URLSearchParams;
    const headers = {
      Host: this.host,
      Origin: this.origin,
      ...body && { 'Content-Type': isForm ? 'application/x-www-form-urlencoded' : 'application/json' },
      ...this.bearer && { Authorization: `Bearer ${this.bearer}` },
      ...this.cookie && { Cookie: this.cookie },
    };
    const sent = request({ host: '127.0.0.1', port: this.server.port, method, path: path.replace(this.origin, ''), headers, agent: false });
    const [response] = await once(sent.end(isForm ? body.toString() : JSON.stringify(body)), 'response');
    const answer = { text: await text(response), location: response.headers.location };
    if (response.statusCode >= 400) throw new Error(`${method} ${path} gave ${response.statusCode} ${answer.text}`);
    for (const [pair] of (response.headers['set-cookie'] ?? []).map(line => line.split(';'))) this.#cookies.set(pair.split('=')[0], pair);
    return answer;
  }

  async call(method, path, body) {
    return JSON.parse((await this.send(method, path, body)).text || '{}');
  }

  get(path) {
    return this.call('GET', path);
  }

  post(path, body = {}) {
    return this.call('POST', path, body);
  }

  /** Presses Allow on a consent page. */
  allow({ text: page }) {
    const decode = value => value.replaceAll('&#x2B;', '+').replaceAll('&amp;', '&');
    const fields = [...page.matchAll(/<input type="hidden" name="([^"]*)" value="([^"]*)"/g)]
      .map(([, name, value]) => [name, decode(value)]);
    return this.send('POST', decode(page.match(/<form [^>]*action="([^"]*)"/)[1]), new URLSearchParams([...fields, ['decision', 'allow']]));
  }
}
