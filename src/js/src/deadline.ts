/**
 * Acts once the time has passed. Timers stand still while a device sleeps, so the clock is read again when the page wakes.
 * @returns What calls it off.
 */
export function after(milliseconds: number, act: () => void): () => void {
  const due = Date.now() + milliseconds;
  const timer = setTimeout(act, milliseconds);
  const listening = new AbortController();
  for (const waking of ['visibilitychange', 'online']) {
    globalThis.addEventListener?.(waking, () => Date.now() >= due && act(), { signal: listening.signal });
  }
  return () => {
    clearTimeout(timer);
    listening.abort();
  };
}
