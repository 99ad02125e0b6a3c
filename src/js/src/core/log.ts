// A summary names only what is listed here, so a member that the core gains later cannot leak into a log.

import type { Effect, EffectOutput, RootIntent } from '../generated/passkey-core.js';

export interface LogEntry {
  /** Counts up from 1. */
  sequence: number;

  /** Milliseconds since 1970. */
  at: number;
  kind: 'event' | 'effect' | 'response' | 'error';

  /** The request's id, which pairs a response with its effect. */
  id?: number;

  /** Such as `http POST /v1/login/verify`. It holds no token, body, header, credential or name. */
  summary: string;
}

export function summarizeEvent(event: RootIntent): string {
  return 'event' in event ? `${event.type} ${event.event.type}` : event.type;
}

export function summarizeEffect(effect: Effect): string {
  switch (effect.type) {
    case 'http':
      return `http ${effect.method} ${effect.url.replace(/^\w+:\/\/[^/]*|\?.*/g, '')}`;
    case 'createPasskey':
    case 'getPasskey':
      return effect.conditional ? `${effect.type} conditional` : effect.type;
    case 'cancel':
      return `cancel ${effect.requestId}`;
    case 'delay':
      return `delay ${effect.milliseconds} ms`;
    default:
      return effect.type;
  }
}

export function summarizeOutput(output: EffectOutput): string {
  switch (output.type) {
    case 'httpResponse':
      return `httpResponse ${output.status}`;
    case 'passkeyFailed':
      return `passkeyFailed ${output.error}`;
    default:
      return output.type;
  }
}
