using System.Globalization;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Display;

namespace PasskeyServer.Hosting;

/// <summary>One readable line for each event.</summary>
internal sealed class TerminalFormatter : ITextFormatter
{
    private readonly MessageTemplateTextFormatter _line = new("{Timestamp:HH:mm:ss} {Level:u3} {Message:lj}", CultureInfo.InvariantCulture);

    public void Format(LogEvent logEvent, TextWriter output)
    {
        using var line = new StringWriter(CultureInfo.InvariantCulture);
        _line.Format(logEvent, line);
        output.Write(TerminalText.Escape(line.ToString()));
        output.WriteLine(logEvent.TraceId is { } trace ? $"  trace={trace}" : "");
        foreach (var detail in logEvent.Exception?.ToString().Split('\n') ?? [])
        {
            output.WriteLine($"    {TerminalText.Escape(detail.TrimEnd())}");
        }
    }
}

internal static class TerminalText
{
    /// <summary>Spells out control and direction-changing characters, so that text cannot forge a line or drive the terminal.</summary>
    public static string Escape(string text) =>
        text.Any(IsUnsafe) ? string.Concat(text.Select(c => IsUnsafe(c) ? $"\\u{(int)c:x4}" : c.ToString())) : text;

    private static bool IsUnsafe(char c) => char.IsControl(c) || c is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
}
