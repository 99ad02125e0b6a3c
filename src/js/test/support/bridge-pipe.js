// The WebAssembly core for the C# tests. Each line in is [core, method, ...arguments], and each line out is its reply.

import { createInterface } from 'node:readline';
import { loadBridge } from 'passkey-server-client/core';

const bridges = new Map();
for await (const line of createInterface({ input: process.stdin })) {
  const [core, method, ...args] = JSON.parse(line);
  if (!bridges.has(core)) bridges.set(core, await loadBridge());
  console.log(bridges.get(core)[method](...args));
}
