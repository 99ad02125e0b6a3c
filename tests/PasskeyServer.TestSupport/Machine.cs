using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Net.Sockets;
using Xunit;

namespace PasskeyServer.TestSupport;

internal sealed record ProcessResult(int ExitCode, string Output, string Error)
{
    public ProcessResult EnsureSuccess() =>
        ExitCode == 0 ? this : throw new InvalidOperationException($"A command ended with status {ExitCode}:\n{Output}\n{Error}");
}

/// <summary>The programs and ports of the machine that runs the tests.</summary>
internal static class Machine
{
    // Below the ports that systems hand to outgoing connections, so that none of those takes one before its server starts.
    private const int FirstPort = 12_000;
    private const int PortCount = 20_000;

    private static int s_nextPort = Random.Shared.Next(PortCount);

    public static string? FindProgram(string name) => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? $"{name}.exe" : name))
        .FirstOrDefault(File.Exists);

    /// <summary>Skips the test for want of a tool. Under tests/run, which installs the tools, it fails the test instead.</summary>
    [DoesNotReturn]
    public static void Lacks(string reason)
    {
        Assert.SkipUnless(Environment.GetEnvironmentVariable("PASSKEY_TEST_REQUIRE_TOOLS") == "1", reason);
        throw new InvalidOperationException(reason);
    }

    /// <summary>A loopback port that is free, and that this process has not handed out before.</summary>
    public static int FreePort()
    {
        while (true)
        {
            var port = FirstPort + (Interlocked.Increment(ref s_nextPort) % PortCount);
            using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                probe.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException)
            {
                // Taken: try the next.
            }
        }
    }

    public static Task<ProcessResult> RunAsync(string program, params IEnumerable<string> arguments) =>
        RunAsync(new ProcessStartInfo(program, arguments));

    public static async Task<ProcessResult> RunAsync(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(15));
        using var stop = patience.Token.Register(() => process.Kill(entireProcessTree: true));
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return new ProcessResult(process.ExitCode, await output, await error);
    }
}
