// Loads the Blazor runtime, and starts the core once there is something for it to do.

import { currentLink, currentPlace, serverUrl, session } from './arrival.js';
import { form, showLoadFailure } from './front.js';

// Of the six connections that browsers open over HTTP/1.1, some must stay free for the form's requests.
const DOWNLOADS_BESIDE_THE_FORM = 3;

// What the core asks first of a session. Their answers travel while the runtime starts.
const FIRST_QUESTIONS = ['/v1/info', '/v1/me', '/v1/me/passkeys', '/v1/me/recovery-codes'];

/** @type {Map<string, Promise<Response>>} */
const earlyAnswers = new Map();

/** @type {Promise<void> | undefined} */
let loading;
let wake = () => {};
let hasSession = false;
let started = false;

/** @type {boolean | undefined} Whether the form's sign-in was a registration, until the core hears of it. */
let unheard;

/** @type {((registered: boolean) => void) | undefined} */
let tellCore;

/** A failure is told only to someone who waits for the core. */
export function loadRuntime() {
  loading ??= load();
  loading.catch(console.error);
  return loading;
}

export function callCore() {
  loadRuntime().catch(showLoadFailure);
  wake();
}

/** @param {boolean} [registered] Given where the form began the session. */
export function openAccount(registered) {
  hasSession = true;
  if (session === 'cookie' && !started) {
    for (const url of FIRST_QUESTIONS.map((path) => serverUrl + path)) {
      const answer = fetch(url, { signal: AbortSignal.timeout(30_000) }).then(async (head) => new Response(await head.text(), head));
      earlyAnswers.set(url, answer);
      answer.catch(() => earlyAnswers.delete(url));
    }
  }

  if (tellCore && registered !== undefined) tellCore(registered);
  else unheard = registered;
  callCore();
}

/** @param {(registered: boolean) => void} signedIn */
export function watchSignIns(signedIn) {
  tellCore = signedIn;
  if (unheard !== undefined) signedIn(unheard);
}

/** Whether the screen is the core's to choose, now or as soon as it has loaded. */
export function coreHasTakenOver() {
  return started || hasSession;
}

export async function coreNeeded() {
  while (!hasSession && !currentLink() && currentPlace() !== 'recovery') await new Promise((resolve) => (wake = () => resolve(0)));
  started = true;
}

/** @type {typeof fetch} */
export function fetchUnlessAnswered(url, init) {
  const answer = init?.method === 'GET' ? earlyAnswers.get(String(url)) : earlyAnswers.clear();
  earlyAnswers.delete(String(url));
  return answer ?? fetch(url, init);
}

async function load() {
  if (!globalThis.WebAssembly) throw new Error('This browser has no WebAssembly.');
  const script = Object.assign(document.createElement('script'), { src: '_framework/blazor.webassembly.js' });
  script.setAttribute('autostart', 'false');
  const arrived = new Promise((onload, fail) => {
    document.head.append(Object.assign(script, { onload, onerror: () => fail(new Error(`${script.src} did not load.`)) }));
  });

  const config = form.isConnected ? { maxParallelDownloads: DOWNLOADS_BESIDE_THE_FORM } : {};
  const configureRuntime = (/** @type {{ withConfig(config: object): void }} */ dotnet) => dotnet.withConfig(config);
  await Promise.all([
    import('./interop.js').then((interop) => interop.loadCatalog()),
    arrived.then(() => Object(globalThis).Blazor.start({ configureRuntime })),
  ]);
}
