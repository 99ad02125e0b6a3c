import { performHttpEffect } from '../generated/exchange.js';
import type { Effect, EffectOutput } from '../generated/passkey-core.js';
import { performPasskeyEffect } from '../generated/passkey-effects.js';
import { forgivingStore, type TransportOptions } from '../transport.js';
import { is, type Variant } from './variants.js';

/** Render and cancel are about the loop itself, and have no handler. */
export type HandledEffect = Exclude<Effect, { type: 'render' | 'cancel' }>;

const outputTypes = {
  http: ['httpResponse', 'httpFailed'],
  createPasskey: ['passkeyCreated', 'passkeyFailed'],
  getPasskey: ['passkeyAsserted', 'passkeyFailed'],
  now: ['time'],
  delay: ['elapsed'],
  readValue: ['storedValue'],
} as const;

type OutputTypes = typeof outputTypes;
type Output<Type extends keyof OutputTypes> = Variant<EffectOutput, OutputTypes[Type][number]>;
type Handler<Type, Result> = (effect: Variant<Effect, Type>, signal: AbortSignal) => Result | Promise<Result>;

/** Handlers are called in the order of their requests. `signal` is aborted when the core no longer wants the output. */
export type EffectHandlers = {
  [Type in HandledEffect['type']]: Handler<Type, Type extends keyof OutputTypes ? Output<Type> : unknown>;
};

/** What the core is told when a handler throws. The effects that are not here cannot fail, or have no output. */
export const failures: Partial<Record<Effect['type'], EffectOutput>> = {
  http: { type: 'httpFailed' },
  createPasskey: { type: 'passkeyFailed', error: 'unknown' },
  getPasskey: { type: 'passkeyFailed', error: 'unknown' },
  readValue: { type: 'storedValue' },
};

export function hasOutput(effect: HandledEffect): boolean {
  return effect.type in outputTypes;
}

/** Timers and autofill offers stay open for as long as the page does, and a signal may never settle, so nothing waits for them. */
export function isStanding(effect: Effect): boolean {
  return is(effect, 'delay', 'signalAccount', 'signalUnknownPasskey') || (is(effect, 'getPasskey', 'createPasskey') && effect.conditional);
}

export function browserHandlers(options: TransportOptions): EffectHandlers {
  const store = forgivingStore(options.storage);
  return {
    http: (effect, signal) => performHttpEffect(options.fetch ?? fetch, effect, signal),
    createPasskey: (effect, signal) => performPasskeyEffect(effect, signal) as Promise<Output<'createPasskey'>>,
    getPasskey: (effect, signal) => performPasskeyEffect(effect, signal) as Promise<Output<'getPasskey'>>,
    signalUnknownPasskey: performPasskeyEffect,
    signalAccount: performPasskeyEffect,
    now: () => ({ type: 'time', now: new Date().toISOString() }),
    delay: ({ milliseconds }, signal) =>
      new Promise((resolve) => {
        const timer = setTimeout(() => resolve({ type: 'elapsed' }), milliseconds);
        signal.addEventListener('abort', () => clearTimeout(timer));
      }),
    readValue: ({ key }) => ({ type: 'storedValue', value: store.read(key) }),
    writeValue: ({ key, value }) => store.write(key, value),
  };
}
