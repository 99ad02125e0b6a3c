using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting;

namespace PasskeyServer.Hosting;

/// <summary>Writes the log on a thread of its own, so that a slow reader of the log never holds up a request.</summary>
/// <remarks>Serilog's own asynchronous sinks wake their thread for every event. This one wakes once for a batch.</remarks>
internal sealed class BackgroundSink : ILogEventSink, IDisposable
{
    public const int Capacity = 20_000;

    private static readonly TimeSpan s_interval = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan s_lastFlush = TimeSpan.FromSeconds(5);

    [ThreadStatic]
    private static StringWriter? s_line;

    // A line waits as UTF-8: its event would keep every one of its values alive.
    private readonly ConcurrentQueue<byte[]> _queue = new();
    private readonly TaskCompletionSource _closed = new();
    private readonly TextWriter _output;
    private readonly ITextFormatter _formatter;
    private readonly Thread _writer;
    private int _queued;
    private int _dropped;

    public BackgroundSink(TextWriter output, ITextFormatter formatter)
    {
        (_output, _formatter) = (output, formatter);
        _writer = new Thread(Run) { IsBackground = true, Name = "Log writer" };
        _writer.Start();
    }

    public void Emit(LogEvent logEvent)
    {
        // Threads that pass this together may each add one line more.
        if (Volatile.Read(ref _queued) >= Capacity)
        {
            Interlocked.Increment(ref _dropped);
            return;
        }

        _queue.Enqueue(Format(logEvent));
        Interlocked.Increment(ref _queued);
    }

    public void Dispose()
    {
        _closed.TrySetResult();
        _writer.Join(s_lastFlush);
    }

    private byte[] Format(LogEvent logEvent)
    {
        var line = s_line ??= new StringWriter(CultureInfo.InvariantCulture);
        line.GetStringBuilder().Clear();
        _formatter.Format(logEvent, line);
        return Encoding.UTF8.GetBytes(line.ToString());
    }

    private void Run()
    {
        bool closed;
        do
        {
            closed = _closed.Task.Wait(s_interval);
            try
            {
                WriteQueued();
            }
            catch (IOException)
            {
                // A full disk under the log must not stop sign-ins. The loss is reported once writing works again.
                Interlocked.Increment(ref _dropped);
            }
        }
        while (!closed);
    }

    private void WriteQueued()
    {
        while (_queue.TryDequeue(out var line))
        {
            Interlocked.Decrement(ref _queued);
            _output.Write(Encoding.UTF8.GetString(line));
        }

        if (Interlocked.Exchange(ref _dropped, 0) is > 0 and var dropped)
        {
            var message = new Serilog.Parsing.MessageTemplateParser().Parse("{Dropped} log lines were lost: the output could not keep up.");
            _formatter.Format(
                new(DateTimeOffset.UtcNow, LogEventLevel.Warning, null, message, [new("Dropped", new ScalarValue(dropped))]), _output);
        }

        _output.Flush();
    }
}
