// Keeps what a release stores, for the tests of every later version. See ../README.md.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import process from 'node:process';
import { startReceiver } from './deliveries.js';
import { Server } from './server.js';
import { play, rpId } from './story.js';

const [checkout, target, databaseUrl] = process.argv.slice(2);
if (!databaseUrl) {
  console.error('usage: node tests/released/make-data/main.js BUILT_CHECKOUT TARGET_FOLDER URL_OF_AN_EMPTY_POSTGRES_DATABASE');
  process.exit(2);
}

const output = (program, ...args) => execFileSync(program, args, { encoding: 'utf8' });
const writeJson = (path, value) => writeFileSync(path, `${JSON.stringify(value, null, 2)}\n`);

function dumpSqlite(data) {
  const sqlite = command => output('sqlite3', join(data, 'passkeys.db'), command);
  return `PRAGMA journal_mode=${sqlite('PRAGMA journal_mode').trim()};\n${sqlite('.dump').replaceAll('\r\n', '\n')}`;
}

async function keep(store, { variables, location, files, dump }) {
  const folder = resolve(target, store);
  if (existsSync(folder)) throw new Error(`${folder} exists, and the data of a release is never made again.`);
  variables = { rp_id: rpId, public_url: `https://${rpId}`, ...variables };
  const server = new Server(resolve(checkout, 'src/PasskeyServer/bin/Release/net10.0/PasskeyServer.dll'), { ...variables, ...location });
  const receiver = await startReceiver();
  try {
    const { held, answers, earlierExport } = await play(server, receiver.url);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'earlier-export.jsonl'), earlierExport);
    writeFileSync(join(folder, 'export.jsonl'), server.export('export.jsonl'));
    writeFileSync(join(folder, 'realm.sql'), dumpSqlite(join(server.folder, 'data', 'realms', held.realm.name)));
    writeFileSync(join(folder, 'database.sql'), dump(join(server.folder, 'data')));
    const dataFiles = Object.fromEntries(files.map(name => [name, server.read('data', name)]));
    writeJson(join(folder, 'held.json'), { variables, dataFiles, ...held });
    writeJson(join(folder, 'answers.json'), answers);
  } finally {
    await server.remove();
    receiver.close();
  }
}

await keep('sqlite', { files: ['secret.key'], dump: dumpSqlite });

await keep('postgres', {
  variables: { secret_key: 'a-secret-key-for-the-released-data-0123' },
  location: { database_url: databaseUrl },
  files: [],
  // Less comments, psql's own commands, and settings that other versions of PostgreSQL lack.
  dump: () => output('pg_dump', '--inserts', '--no-owner', '--no-privileges', '--encoding=UTF8', databaseUrl)
    .replace(/^(--.*|\\.*|SET .*|)\n/gm, ''),
});

// The model's snapshots change with each migration, and have no number in front.
const migrations = ['Postgres', 'Sqlite'].flatMap(store =>
  readdirSync(join(checkout, 'migrations', store)).filter(name => /^\d/.test(name)).map(name => `migrations/${store}/${name}`));
writeFileSync(
  join(target, 'migrations.sha256'),
  migrations.map(path => `${createHash('sha256').update(readFileSync(join(checkout, path))).digest('hex')}  ${path}\n`).join(''));
