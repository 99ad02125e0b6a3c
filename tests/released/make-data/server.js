import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { origin } from './passkeys.js';

const adminKey = 'an-admin-key-for-the-released-data-0123';

/** A build of the server, on a loopback port and in a folder of its own. */
export class Server {
  folder = mkdtempSync(join(tmpdir(), 'passkey-released-'));
  #assembly;
  #options;
  #process;
  #url;

  constructor(assembly, variables) {
    const inherited = Object.entries(process.env).filter(([key]) => !/^(PASSKEY_|SPIN_VARIABLE_|OTEL_)/.test(key));
    const own = Object.entries({ ...variables, admin_api_key: adminKey })
      .map(([name, value]) => [`PASSKEY_VARIABLE_${name.toUpperCase()}`, value]);
    this.#assembly = assembly;
    this.#options = { cwd: this.folder, env: Object.fromEntries([...inherited, ...own]), stdio: ['ignore', 'pipe', 'inherit'] };
  }

  async start() {
    const probe = createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    this.#url = this.#options.env.PASSKEY_VARIABLE_LISTEN = `http://127.0.0.1:${probe.address().port}`;
    await once(probe.close(), 'close');

    this.#process = spawn('dotnet', [this.#assembly], this.#options);
    let log = '';
    await new Promise((ready, failed) => {
      this.#process.stdout.on('data', line => (log += line).includes('Ready. Open') && ready());
      this.#process.on('error', failed).on('exit', () => failed(new Error(`The server ended:\n${log}`)));
    });
  }

  async stop() {
    if (this.#process?.kill()) await once(this.#process, 'exit');
  }

  async remove() {
    await this.stop();
    rmSync(this.folder, { recursive: true });
  }

  run(...command) {
    execFileSync('dotnet', [this.#assembly, ...command], this.#options);
  }

  /** Gives the answer's JSON, with `cookie` added if it sets one. */
  async call(method, path, body, bearer) {
    const headers = { 'Content-Type': 'application/json', Origin: origin, ...bearer && { Authorization: `Bearer ${bearer}` } };
    const response = await fetch(this.#url + path, { method, headers, body: JSON.stringify(body) });
    if (!response.ok) throw new Error(`${method} ${path} gave ${response.status} ${await response.text()}`);
    const cookie = response.headers.get('Set-Cookie')?.split(';')[0];
    return { ...await response.json(), ...cookie && { cookie } };
  }

  post(path, body, bearer) {
    return this.call('POST', path, body, bearer);
  }

  admin(method, path, body) {
    return this.call(method, path, body, adminKey);
  }
}
