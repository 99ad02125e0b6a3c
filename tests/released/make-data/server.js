import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';

export const adminKey = 'an-admin-key-for-the-released-data-0123';

/** A build of the server, on a loopback port and in a folder of its own. */
export class Server {
  folder = mkdtempSync(join(tmpdir(), 'passkey-released-'));
  port;
  #assembly;
  #options;
  #process;

  constructor(assembly, variables) {
    const inherited = Object.entries(process.env).filter(([key]) => !/^(PASSKEY_|SPIN_VARIABLE_|OTEL_)/.test(key));
    this.#assembly = assembly;
    this.#options = { cwd: this.folder, env: Object.fromEntries(inherited), stdio: ['ignore', 'pipe', 'inherit'] };
    this.set({ ...variables, admin_api_key: adminKey, registration: 'open', rate_limit_per_minute: '0' });
  }

  /** Counts from the next start or command. */
  set(variables) {
    for (const [name, value] of Object.entries(variables)) this.#options.env[`PASSKEY_VARIABLE_${name.toUpperCase()}`] = value;
  }

  async start() {
    const probe = createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    this.port = probe.address().port;
    this.set({ listen: `http://127.0.0.1:${this.port}` });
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

  read(...path) {
    return readFileSync(join(this.folder, ...path), 'utf8');
  }

  /** Gives the text of an export that is made now. */
  export(name) {
    this.run('export', name);
    return this.read(name);
  }
}
