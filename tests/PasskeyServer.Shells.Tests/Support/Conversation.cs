using System.Diagnostics;
using System.Text;

namespace PasskeyServer.Shells.Tests.Support;

/// <summary>A child process that is spoken to line by line.</summary>
internal sealed class Conversation : IDisposable
{
    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(3);

    private readonly Process _process;
    private readonly Task<string> _errors;

    public Conversation(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.StandardInputEncoding = start.StandardOutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        _process = Process.Start(start)!;
        _errors = _process.StandardError.ReadToEndAsync();
    }

    public Task SayAsync(string line) => _process.StandardInput.WriteLineAsync(line);

    public async Task<string> HearAsync() => await _process.StandardOutput.ReadLineAsync().WaitAsync(s_patience)
        ?? throw new InvalidOperationException($"The program ended early:\n{await _errors}");

    public async Task<ProcessResult> EndAsync()
    {
        _process.StandardInput.Close();
        await _process.WaitForExitAsync().WaitAsync(s_patience);
        return new ProcessResult(_process.ExitCode, await _process.StandardOutput.ReadToEndAsync(), await _errors);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.Dispose();
    }
}
