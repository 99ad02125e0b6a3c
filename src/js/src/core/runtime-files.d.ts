/** The files of the .NET runtime and the core, by name. scripts/build.js writes this module. */
export const runtimeFiles: Record<string, URL> & { 'dotnet.js': URL };
