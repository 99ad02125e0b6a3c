using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Variables;

namespace PasskeyServer.Commands;

internal static class ConfigCommand
{
    // The same for every secret, so that it does not show a length either.
    private const string Mask = "********";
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
                Row[] rows =
                    [.. variables.Manifest.Variables.Values.Select(variable => RowOf(variable, variables[variable.Name], settings))];
                context.Out.WriteLine(arguments.GetValue(json) ? Json(rows) : Table(rows));
            }

            context.PrintNotices(settings);
        });
        return command;
    }

    private static Row RowOf(Variable variable, VariableValue value, ServerSettings? settings)
    {
        var shown = (variable, value.Text) switch
        {
            ({ Secret: true }, not "") => Mask,
            ({ Name: "listen" }, "") when settings is not null => settings.Hosting.Listen[0].ToString(),
            ({ Name: "public_url" }, "") when settings is not null => settings.WebAuthn.PublicUrl,
            _ => value.Text,
        };
        return new Row(variable.Name, shown, value.Source);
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
