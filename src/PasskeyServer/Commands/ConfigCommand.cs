using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;

namespace PasskeyServer.Commands;

internal static class ConfigCommand
{
    private const int WidestValue = 40;

    public static Command Create(CommandContext context)
    {
        var json = new Option<bool>("--json") { Description = "Print JSON instead of a table." };
        var command = new Command("config", "Print each variable with its value and where that came from, and check them all.") { json };
        command.SetAction(arguments =>
        {
            var variables = context.Sources(arguments).Read();
            ServerSettings? settings = null;
            try
            {
                settings = SettingsBinder.Bind(variables, new SettingFiles(context.CurrentDirectory));
            }
            finally
            {
                // The table helps most when something is wrong. The problems follow it.
                Row[] rows = [.. ShownVariables.Of(variables, settings).Select(shown => new Row(shown.Name, shown.Value, shown.Source))];
                context.Out.WriteLine(arguments.GetValue(json) ? Json(rows) : Table(rows));
            }

            context.PrintNotices(settings);
        });
        return command;
    }

    private static string Json(Row[] rows) =>
        new JsonArray([.. rows.Select(row => new JsonObject { ["name"] = row.Name, ["value"] = row.Value, ["source"] = row.Source })])
            .ToJsonString(new JsonSerializerOptions { WriteIndented = true });

    private static string Table(Row[] rows)
    {
        Row[] lines = [new("VARIABLE", "VALUE", "FROM"), .. rows.Select(row => row with { Value = TerminalText.Escape(row.Value) })];
        var (names, values) = (lines.Max(row => row.Name.Length), Math.Min(lines.Max(row => row.Value.Length), WidestValue));
        return string.Join(
            Environment.NewLine,
            lines.Select(row => $"{row.Name.PadRight(names)}  {row.Value.PadRight(values)}  {TerminalText.Escape(row.Source)}"));
    }

    private sealed record Row(string Name, string Value, string Source);
}
