import type { Host, StepResult } from './host.js';

export type WorkerAnswer = StepResult | { failure: string };

export function hostInWorker(): Host {
  const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  const waiting: ((answer: WorkerAnswer) => void)[] = [];
  let ended: WorkerAnswer | undefined;

  function end(failure: string) {
    worker.terminate();
    ended = { failure };
    for (const answer of waiting.splice(0)) answer(ended);
  }

  worker.addEventListener('message', ({ data }: MessageEvent<WorkerAnswer>) => waiting.shift()?.(data));
  worker.addEventListener('error', ({ message }) => end(message ?? "The worker's script did not load."));
  return {
    async step(step) {
      const answer =
        ended ??
        (await new Promise<WorkerAnswer>((resolve) => {
          waiting.push(resolve);
          worker.postMessage(step);
        }));
      if ('failure' in answer) throw new Error(answer.failure);
      return answer;
    },
    close: () => end('The worker was closed.'),
  };
}
