import { cancelled } from './errors.js';

// A browser allows one passkey request at a time, so this state is the page's and not a client's.
let open: { controller: AbortController; closed: Promise<unknown> } | undefined;

/** Runs a ceremony after calling off the one before it, such as a waiting autofill request. */
export function takeOver<T>(ceremony: (controller: AbortController) => Promise<T>, signal?: AbortSignal): Promise<T> {
  if (signal?.aborted) return Promise.reject(cancelled(signal));
  const controller = new AbortController();
  const abort = () => controller.abort(signal?.reason);
  signal?.addEventListener('abort', abort);

  open?.controller.abort();
  const result = ceremony(controller).finally(() => {
    signal?.removeEventListener('abort', abort);
    if (open?.controller === controller) open = undefined;
  });
  open = { controller, closed: result.catch(() => undefined) };
  return result;
}

/** Runs a ceremony once no other is under way. */
export async function whenFree<T>(ceremony: (controller: AbortController) => Promise<T>, signal?: AbortSignal): Promise<T> {
  while (open) await open.closed;
  return takeOver(ceremony, signal);
}
