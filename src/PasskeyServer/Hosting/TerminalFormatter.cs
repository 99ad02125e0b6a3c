using System.Globalization;
using PasskeyServer.Hosting.Realms;
using PasskeyServer.Platform.Terminal;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Display;

namespace PasskeyServer.Hosting;

/// <summary>One readable line for each event.</summary>
internal sealed class TerminalFormatter : ITextFormatter
{
    private readonly MessageTemplateTextFormatter _line = new("{Timestamp:HH:mm:ss} {Level:u3} {Message:lj}", CultureInfo.InvariantCulture);

    private readonly MessageTemplateTextFormatter _realmLine =
        new("{Timestamp:HH:mm:ss} {Level:u3} [{Realm:l}] {Message:lj}", CultureInfo.InvariantCulture);

    public void Format(LogEvent logEvent, TextWriter output)
    {
        using var line = new StringWriter(CultureInfo.InvariantCulture);
        (logEvent.Properties.ContainsKey(RealmLog.Property) ? _realmLine : _line).Format(logEvent, line);
        output.Write(TerminalText.Escape(line.ToString()));
        output.WriteLine(logEvent.TraceId is { } trace ? $"  trace={trace}" : "");
        foreach (var detail in logEvent.Exception?.ToString().Split('\n') ?? [])
        {
            output.WriteLine($"    {TerminalText.Escape(detail.TrimEnd())}");
        }
    }
}
