import type { BridgeErrorCode, BridgeReply, EffectOutput, EffectRequest, RootIntent } from '../generated/passkey-core.js';
import { type EffectHandlers, failures, type HandledEffect, hasOutput, isStanding } from './effects.js';
import type { Host, Step } from './host.js';
import { type LogEntry, summarizeEffect, summarizeEvent, summarizeOutput } from './log.js';

/** The core refused an event or an output. A failed sign-in is not an error: it is a message in the view. */
export class CoreError extends Error {
  override readonly name = 'CoreError';

  constructor(
    readonly code: BridgeErrorCode,
    message: string,
  ) {
    super(message);
  }
}

export interface Observer {
  render(viewJson: string): void;
  log(kind: LogEntry['kind'], summary: string, id?: number): void;
}

/** Passes events to the core, carries out its effects, and passes back their outputs. */
export function createLoop(host: Host, handlers: EffectHandlers, observer: Observer) {
  const running = new Map<number, AbortController>();
  let closed = false;

  async function step(input: Step, accepted: () => void): Promise<void> {
    const result = await host.step(input).catch((error: unknown) => {
      if (!closed) throw error;
    });
    if (closed || !result) return;

    const { requests = [], error }: BridgeReply = JSON.parse(result.reply);
    if (error) {
      observer.log('error', error.code, input.id);
      throw new CoreError(error.code, error.detail);
    }

    accepted();
    await Promise.all(requests.map((request) => perform(request, result.view)));
  }

  async function perform({ id, effect }: EffectRequest, view: string): Promise<void> {
    if (closed) return;
    observer.log('effect', summarizeEffect(effect), id);
    if (effect.type === 'render') observer.render(view);
    else if (effect.type === 'cancel') running.get(effect.requestId)?.abort();
    else if (isStanding(effect)) resolve(id, effect).catch(console.error);
    else await resolve(id, effect);
  }

  async function resolve(id: number, effect: HandledEffect): Promise<void> {
    const controller = new AbortController();
    const { signal } = controller;
    running.set(id, controller);

    // A handler that ignores its signal must not keep a sender waiting.
    const aborted = new Promise<undefined>((settle) => signal.addEventListener('abort', () => settle(undefined)));
    const output = await Promise.race([aborted, outputOf(id, effect, signal)]).finally(() => running.delete(id));
    if (signal.aborted || !hasOutput(effect)) return;
    await step({ id, json: JSON.stringify(output ?? null) }, () => observer.log('response', summarizeOutput(output as EffectOutput), id));
  }

  async function outputOf(id: number, effect: HandledEffect, signal: AbortSignal): Promise<unknown> {
    try {
      return await (handlers[effect.type] as (effect: HandledEffect, signal: AbortSignal) => unknown)(effect, signal);
    } catch (error) {
      if (signal.aborted) return undefined;
      observer.log('error', `the ${effect.type} handler threw`, id);
      if (!failures[effect.type]) throw error;
      console.error(error);
      return failures[effect.type];
    }
  }

  return {
    send: (event: RootIntent) => step({ json: JSON.stringify(event ?? null) }, () => observer.log('event', summarizeEvent(event))),
    close() {
      closed = true;
      for (const controller of running.values()) controller.abort();
      host.close();
    },
  };
}
