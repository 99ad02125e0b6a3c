using System.Diagnostics;

namespace PasskeyServer.Shells.Tests.Support;

/// <summary>The programs beyond the .NET SDK that the other shells are built with.</summary>
internal static class Tools
{
    public static string InRepository(string path) => Path.Combine(Repository.Root, path);

    public static ProcessStartInfo Command(string folder, string program, params IEnumerable<string> arguments)
    {
        var path = Machine.FindProgram(program);
        if (path is null)
        {
            Machine.Lacks($"{program} is not on PATH. tests/run installs it.");
        }

        return new ProcessStartInfo(path, arguments) { WorkingDirectory = folder };
    }

    public static async Task<string> RunAsync(string folder, string program, params IEnumerable<string> arguments) =>
        (await Machine.RunAsync(Command(folder, program, arguments))).EnsureSuccess().Output;

    public static void NeedNodePackages()
    {
        if (!Directory.Exists(InRepository("node_modules/quicktype-core")))
        {
            Machine.Lacks("The npm packages are not installed. Run npm ci, or tests/run.");
        }
    }
}
