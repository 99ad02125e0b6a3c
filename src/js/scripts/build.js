// Makes dist/: the compiled TypeScript, and the C# core as WebAssembly. Needs the .NET SDK.

import { execFileSync } from 'node:child_process';
import { cp, mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { repository } from './gather.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');

// npm pack prints the tarball's name on standard output, and scripts read it from there.
const run = (program, ...args) => execFileSync(program, args, { cwd: root, stdio: ['ignore', process.stderr, process.stderr] });

async function publishRuntime(target) {
  const output = await mkdtemp(join(tmpdir(), 'passkey-wasm-'));
  try {
    const project = fileURLToPath(new URL('src/PasskeyServer.Wasm', repository));
    run('dotnet', 'publish', project, '--output', output, '--verbosity', 'quiet', '--disable-build-servers');
    await cp(join(output, 'wwwroot', '_framework'), target, { recursive: true });
  } finally {
    await rm(output, { recursive: true });
  }
}

// Bundlers find a file only through a literal new URL(..., import.meta.url), so each one is spelled out.
async function listRuntime(folder) {
  const entries = (await readdir(folder)).map((name) => `  '${name}': new URL('../runtime/${name}', import.meta.url),\n`);
  await writeFile(join(dist, 'core', 'runtime-files.js'), `export const runtimeFiles = {\n${entries.join('')}};\n`);
}

await rm(dist, { recursive: true, force: true });
run(process.execPath, createRequire(import.meta.url).resolve('typescript/bin/tsc'), '--noEmit', 'false');
await cp(join(root, 'src', 'generated', 'locales'), join(dist, 'locales'), { recursive: true });
await publishRuntime(join(dist, 'runtime'));
await listRuntime(join(dist, 'runtime'));
