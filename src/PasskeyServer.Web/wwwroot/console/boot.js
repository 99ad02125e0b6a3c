// Starts the runtime, and fetches the console's texts meanwhile.

import { loadCatalog } from './interop.js';

try {
  await Promise.all([loadCatalog(), Object(globalThis).Blazor.start()]);
} catch (error) {
  console.error(error);
  document.querySelector('.loading')?.remove();
  document.getElementById('load-failure')?.removeAttribute('hidden');
}
