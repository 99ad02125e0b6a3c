import { type Bridge, loadBridge } from './bridge.js';

/** An event, or with an id the output of an effect. */
export interface Step {
  json: string;
  id?: number;
}

export interface StepResult {
  reply: string;
  view: string;
}

/** Where the core runs. Steps are answered in the order in which they were asked. */
export interface Host {
  step(step: Step): Promise<StepResult>;
  close(): void;
}

function takeStep(bridge: Bridge, { id, json }: Step): StepResult {
  return { reply: id === undefined ? bridge.processEvent(json) : bridge.handleResponse(id, json), view: bridge.view() };
}

export function hostHere(): Host {
  const loading = loadBridge();

  // A failure to load is reported by each step.
  const loaded = loading.catch(() => undefined);
  return {
    step: async (step) => takeStep(await loading, step),
    close: () => void loaded.then((bridge) => bridge?.free()),
  };
}
