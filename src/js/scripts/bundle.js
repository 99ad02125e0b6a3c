// Makes the server's /client.js. The file is committed, so that running the server needs no Node; a test fails when it is stale.

import { writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

export const servedFile = new URL('../../PasskeyServer.Web/wwwroot/client.js', import.meta.url);

export async function bundle() {
  const { outputFiles } = await build({
    absWorkingDir: fileURLToPath(new URL('..', import.meta.url)),
    entryPoints: ['src/element/served.ts'],
    banner: { js: '// Generated from src/js by `npm run bundle --workspace src/js`.' },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    write: false,
  });
  return outputFiles[0].text;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await writeFile(servedFile, await bundle());
