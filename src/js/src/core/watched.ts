/** A value that changes. It is also a Svelte store, and fits React's `useSyncExternalStore`. */
export interface Watched<T> {
  /** The same object until the value changes. */
  get(): T;

  /** Calls the listener now and after each change, until the returned function is called. */
  subscribe(listener: (value: T) => void): () => void;
}

export function watched<T>(value: T): [Watched<T>, (value: T) => void] {
  const subscriptions = new Set<{ listener: (value: T) => void }>();

  function subscribe(listener: (value: T) => void) {
    const subscription = { listener };
    listener(value);
    subscriptions.add(subscription);
    return () => void subscriptions.delete(subscription);
  }

  function set(next: T) {
    value = next;
    for (const { listener } of subscriptions) {
      try {
        listener(value);
      } catch (error) {
        // A fault in drawing must not strand a ceremony half way.
        console.error(error);
      }
    }
  }

  return [{ get: () => value, subscribe }, set];
}
