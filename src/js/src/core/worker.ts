// The worker's side of hostInWorker. Only the core is here: navigator.credentials and localStorage exist on the main thread alone.

import { hostHere, type Step } from './host.js';
import type { WorkerAnswer } from './worker-host.js';

const host = hostHere();
const answer = (message: WorkerAnswer) => postMessage(message);

// Not onmessage: the .NET runtime takes a worker that has set it for one of its own threads, and never starts.
addEventListener('message', ({ data }: MessageEvent<Step>) => {
  host.step(data).then(answer, (error: unknown) => answer({ failure: String(error) }));
});
