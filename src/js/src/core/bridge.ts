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
  // To a bundler the runtime's scripts are plain files: it may rename them, but the runtime checks that they are unchanged.
  const { dotnet } = await import(/* @vite-ignore */ /* webpackIgnore: true */ runtimeFiles['dotnet.js'].href);
  const started = await dotnet.withResourceLoader((_type: string, name: string) => runtimeFiles[name]?.href).create();
  return (await started.getAssemblyExports('PasskeyServer.Wasm')).PasskeyServer.Wasm.Exports;
}
