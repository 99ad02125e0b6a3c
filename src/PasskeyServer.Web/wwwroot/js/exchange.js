// One request to the server and its whole answer, for the page and the npm package alike. No dependencies.

const TIMEOUT_MS = 30_000;

// The server takes a spent refresh token again for 30 seconds only, and later ends the session. So a lost answer is given up early.
const EARLY_REFRESH_TIMEOUTS_MS = [8_000, 8_000];
const LOST_BY_PROXY = [502, 504];

/**
 * Rejects if no answer comes in time.
 * @param {typeof fetch} send
 * @param {string} url
 * @param {RequestInit} init
 * @returns {Promise<{ response: Response, body: string }>}
 */
export async function exchange(send, url, init) {
  for (const timeout of url.endsWith('/v1/session/refresh') ? EARLY_REFRESH_TIMEOUTS_MS : []) {
    const answer = await within(timeout, send, url, init).catch(() => undefined);
    if (answer && !LOST_BY_PROXY.includes(answer.response.status)) return answer;
    init.signal?.throwIfAborted();
  }
  return within(TIMEOUT_MS, send, url, init);
}

/**
 * Carries out the core's HTTP effect. Never throws.
 * @param {typeof fetch} send
 * @param {{ method: string, url: string, headers: Record<string, string>, cookies: boolean, body?: string }} effect
 * @param {AbortSignal} [signal]
 * @returns {Promise<{ type: 'httpResponse', status: number, body: string } | { type: 'httpFailed' }>}
 */
export async function performHttpEffect(send, { method, url, headers, cookies, body }, signal) {
  try {
    const answer = await exchange(send, url, { method, headers, body, signal, credentials: cookies ? 'include' : 'omit' });
    return { type: 'httpResponse', status: answer.response.status, body: answer.body };
  } catch {
    return { type: 'httpFailed' };
  }
}

/**
 * @param {number} timeout
 * @param {typeof fetch} send
 * @param {string} url
 * @param {RequestInit} init
 */
async function within(timeout, send, url, init) {
  const controller = new AbortController();
  const abort = () => controller.abort();
  const timer = setTimeout(abort, timeout);
  if (init.signal?.aborted) abort();
  init.signal?.addEventListener('abort', abort);
  try {
    const response = await send(url, { ...init, signal: controller.signal });
    return { response, body: await response.text() };
  } finally {
    clearTimeout(timer);
    init.signal?.removeEventListener('abort', abort);
  }
}
