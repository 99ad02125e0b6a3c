// Starts the runtime, and puts the static page into the browser's language meanwhile.

import { language, loadCatalog, translate } from './catalog.js';
import { expectsSignInForm } from './page.js';

async function translateStaticPage() {
  await loadCatalog();
  document.documentElement.lang = language;
  for (const element of document.querySelectorAll('[data-text]')) {
    element.textContent = translate(element.getAttribute('data-text') ?? '');
  }
}

async function startRuntime() {
  if (!globalThis.WebAssembly) throw new Error('This browser has no WebAssembly.');
  await Object(globalThis).Blazor.start();
}

const splash = document.getElementById('splash');
splash?.classList.toggle('waiting', !expectsSignInForm());

Promise.all([translateStaticPage(), startRuntime()]).catch((error) => {
  console.error(error);
  splash?.classList.remove('waiting');
  document.querySelector('#splash-failure')?.removeAttribute('hidden');
  document.querySelector('#splash .stack')?.remove();
});
