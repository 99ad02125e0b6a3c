using System.Diagnostics;
using Xunit;

namespace PasskeyServer.TestSupport;

internal static class Eventually
{
    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(1);

    /// <summary>Waits for another process, whose clock no test can move.</summary>
    public static async Task TrueAsync(Func<Task<bool>> condition, Func<string> failure)
    {
        var waited = Stopwatch.StartNew();
        while (!await condition())
        {
            if (waited.Elapsed > s_patience)
            {
                Assert.Fail(failure());
            }

            await Task.Delay(50);
        }
    }

    public static Task LogsAsync(this ServerProcess server, string text) => TrueAsync(
        () => Task.FromResult(server.Log.Contains(text, StringComparison.Ordinal)), () => $"The log never had '{text}':\n{server.Log}");
}
