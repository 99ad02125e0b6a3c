using System.Text.Json;
using CsCheck;
using PasskeyServer.Hosting;
using Serilog;
using Serilog.Formatting;
using Serilog.Formatting.Compact;

namespace PasskeyServer.Tests.Hosting;

public sealed class LogFormatTests
{
    private static readonly string[] s_names = [.. Names()];

    [Fact]
    public void On_a_terminal_any_text_stays_on_its_line_and_drives_nothing()
    {
        var lines = Log(new TerminalFormatter());

        Assert.Equal(s_names.Length, lines.Length);
        Assert.All(lines, line => Assert.Matches(@"^\d\d:\d\d:\d\d INF Hello [^\p{Cc}\u2028\u202e]*$", line));
    }

    [Fact]
    public void In_JSON_any_text_stays_one_value_on_one_line()
    {
        var lines = Log(new RenderedCompactJsonFormatter());

        Assert.Equal(s_names, lines.Select(line => JsonElement.Parse(line).GetProperty("Name").GetString()));
    }

    [Fact]
    public void An_exception_cannot_forge_a_line_either()
    {
        using var output = new StringWriter();
        using (var log = Logger(output, new TerminalFormatter()))
        {
            log.Error(new InvalidOperationException("x\n12:00:00 INF Forged\u001b[2J"), "Failed");
        }

        Assert.Contains(@"    12:00:00 INF Forged\u001b[2J", output.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void An_output_that_is_stuck_loses_lines_and_says_so_instead_of_holding_up_requests()
    {
        using var output = new StuckWriter();
        using (var log = Logger(output, new TerminalFormatter()))
        {
            output.Reached.Wait();
            for (var i = 0; i < BackgroundSink.Capacity + 7; i++)
            {
                log.Information("Line");
            }

            output.Released.Set();
            output.Reported.Wait(TimeSpan.FromMinutes(1));
        }

        Assert.Contains("WRN 7 log lines were lost", output.ToString(), StringComparison.Ordinal);
    }

    private static IEnumerable<string> Names()
    {
        var random = new PCG(1, 2026);
        var name = Gen.String[Gen.Char["a {}\"\\<>\r\n\0\u001b\u0085\u009b\u2028\u202eé"], 0, 12];
        return Enumerable.Range(0, 500).Select(_ => name.Generate(random, null, out var _));
    }

    private static Serilog.Core.Logger Logger(TextWriter output, ITextFormatter formatter) =>
        new LoggerConfiguration().WriteTo.Sink(new BackgroundSink(output, formatter)).CreateLogger();

    private static string[] Log(ITextFormatter formatter)
    {
        using var output = new StringWriter();
        using (var log = Logger(output, formatter))
        {
            Array.ForEach(s_names, name => log.Information("Hello {Name:l}", name));
        }

        return output.ToString().Split(Environment.NewLine)[..^1];
    }

    private sealed class StuckWriter : StringWriter
    {
        public ManualResetEventSlim Reached { get; } = new();

        public ManualResetEventSlim Released { get; } = new();

        public ManualResetEventSlim Reported { get; } = new();

        public override void Flush()
        {
            (Released.IsSet ? Reported : Reached).Set();
            Released.Wait();
        }
    }
}
