import { runtimeFiles } from './runtime-files.js';

/** One instance of the C# core. Every string is JSON, and no call throws until `free`. */
export interface Bridge {
  processEvent(event: string): string;
  handleResponse(id: number, output: string): string;
  view(): string;
  free(): void;
}

/** src/PasskeyServer.Wasm/Exports.cs */
interface Exports {
  Create(): number;
  Free(core: number): void;
  ProcessEvent(core: number, event: string): string;
  HandleResponse(core: number, id: number, output: string): string;
  View(core: number): string;
}

interface Runtime {
  getAssemblyExports(assembly: string): Promise<{ PasskeyServer: { Wasm: { Exports: Exports } } }>;
}

let runtime: Promise<Exports> | undefined;

/** Gives the bare core, for a shell of your own. The runtime is loaded once, and shared. */
export async function loadBridge(): Promise<Bridge> {
  const exports = await (runtime ??= loadRuntime());
  const core = exports.Create();
  return {
    processEvent: (event) => exports.ProcessEvent(core, event),
    handleResponse: (id, output) => exports.HandleResponse(core, id, output),
    view: () => exports.View(core),
    free: () => exports.Free(core),
  };
}

async function loadRuntime(): Promise<Exports> {
  // To a bundler the runtime's scripts are plain files: it may rename them, and must leave them as they are.
  const { dotnet } = await import(/* @vite-ignore */ /* webpackIgnore: true */ runtimeFiles['dotnet.js'].href);
  const started = await new Promise<Runtime>((resolve, reject) => {
    // In a worker the runtime waits for ever for a download that has failed, so failures are watched for here.
    function load(type: string, name: string, _defaultUrl: string, integrity: string) {
      const url = runtimeFiles[name];
      if (!url || type === 'dotnetjs' || url.protocol === 'file:') return url?.href;
      const response = download(url, integrity).catch(() => download(url, integrity));
      response.catch((cause: unknown) => reject(new Error(`The core's file ${url} is missing, changed or out of reach.`, { cause })));
      return response;
    }

    dotnet.withResourceLoader(load).create().then(resolve, reject);
  });
  return (await started.getAssemblyExports('PasskeyServer.Wasm')).PasskeyServer.Wasm.Exports;
}

async function download(url: URL, integrity: string): Promise<Response> {
  const response = await fetch(url, { integrity });
  if (!response.ok) throw new Error(`The answer was ${response.status}.`);
  return response;
}
