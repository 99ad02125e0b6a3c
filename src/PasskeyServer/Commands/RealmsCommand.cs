using System.CommandLine;
using System.Text;
using System.Text.Json;
using PasskeyServer.Hosting.Realms;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;
using PasskeyServer.Variables;
using PasskeyServer.Variables.Providers;

namespace PasskeyServer.Commands;

internal sealed class RealmsCommand(CommandContext context)
{
    private static readonly JsonSerializerOptions s_json = new(JsonSerializerOptions.Web) { WriteIndented = true };

    public static Command Create(CommandContext context) => new RealmsCommand(context).Create();

    private static T Parse<T>(string option, string text, Func<string, T> parse)
    {
        try
        {
            return parse(text.Trim());
        }
        catch (FormatException fault)
        {
            throw new StartupException($"{option}: {fault.Message}", ExitCodes.Usage);
        }
    }

    // People reach every realm on the port where they reach the server.
    private static string UsualUrl(string domain, ServerSettings server)
    {
        var own = new Uri(server.WebAuthn.PublicUrl);
        return WebNames.IsLocalhost(domain) || own.Scheme == Uri.UriSchemeHttps
            ? WebNames.Origin($"{own.Scheme}://{domain}:{own.Port}")
            : $"https://{domain}";
    }

    private static Row RowOf(string name, ServerSettings? settings, IEnumerable<VariableProblem> problems) => new(
        name,
        settings?.WebAuthn.PublicUrl,
        settings?.WebAuthn.RpId,
        settings is null ? null : settings.Storage.PostgresConnection is null ? "SQLite" : "PostgreSQL",
        [.. problems.Select(problem => problem.ToString())]);

    private Command Create() => new("realms", "Add and list the further relying parties in realms_dir.") { Add(), List() };

    private Command Add()
    {
        var name = new Argument<string>("name") { Description = "For its file, its data folder, the log and --realm." };
        var domain = new Option<string>("--domain") { Description = "Its rp_id: the domain that its passkeys belong to.", Required = true };
        var url = new Option<string>("--public-url") { Description = "The address that people open, if not the domain.", HelpName = "url" };
        var command = new Command("add", "Write a new realm's file. A running server takes it up by itself.") { name, domain, url };
        command.SetAction(arguments =>
        {
            context.RefuseRealm(arguments, "realms add takes the new realm's name as its argument.");
            var server = context.LoadSettings(arguments);
            var realm = RealmFolder.NameOf(arguments.GetRequiredValue(name))
                ?? throw new StartupException(RealmFolder.NameRule, ExitCodes.Usage);
            var rpId = Parse(domain.Name, arguments.GetRequiredValue(domain), WebNames.Domain);
            var publicUrl = Parse(url.Name, arguments.GetValue(url) ?? UsualUrl(rpId, server.CurrentValue), WebNames.Origin);
            var (path, settings) = Write(server, realm, $"""
                # The realm {realm}. It takes the usual variables, and a change needs no restart.
                {PrefixedKeyProvider.KeyOf("rp_id")}={rpId}
                {PrefixedKeyProvider.KeyOf("public_url")}={publicUrl}
                {PrefixedKeyProvider.KeyOf("rp_name")}={realm}

                """);
            Announce(path, settings);
        });
        return command;
    }

    // Checked as a hidden draft, so that a running server never meets a file that is half written or refused.
    private static (string Path, ServerSettings Settings) Write(LiveSettings server, string realm, string text)
    {
        var directory = server.CurrentValue.Hosting.RealmsDir ?? throw RealmChoice.NoFolder();
        Directory.CreateDirectory(directory);
        var folder = new RealmFolder(directory);
        if (folder.Files.TryGetValue(realm, out var existing))
        {
            throw new StartupException($"The realm {realm} exists. To change it, edit {existing}.", ExitCodes.Failed);
        }

        var (path, draft) = (RealmFolder.PathOf(directory, realm), Path.Combine(directory, $".{realm}.{Guid.NewGuid():N}"));
        try
        {
            // It may come to hold secrets.
            using (var file = PrivateFiles.Open(draft, FileMode.CreateNew))
            {
                file.Write(Encoding.UTF8.GetBytes(text));
            }

            var settings = new LiveSettings(server.Sources.ForRealm(realm, draft, server));
            var others = folder.ReadAll(server).Select(other => other.Settings?.CurrentValue).OfType<ServerSettings>();
            VariableException.ThrowIfAny(RealmConflicts.Judge([new(realm, settings, [])], [server.CurrentValue, .. others])[0].Problems);
            File.Move(draft, path);
            return (path, settings.CurrentValue);
        }
        catch (VariableException fault)
        {
            throw new VariableException([.. fault.Problems.Select(problem => problem with { Subject = problem.Subject.Split(" (")[0] })]);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    private void Announce(string path, ServerSettings settings)
    {
        context.Out.WriteLine(TerminalText.Escape($"Added the realm {settings.Realm} at {settings.WebAuthn.PublicUrl}, in {path}."));
        if (RealmConflicts.HasData(settings.Storage))
        {
            context.Out.WriteLine(TerminalText.Escape($"It takes up the users and keys that are in {settings.Storage.DataDir}."));
        }

        context.Out.WriteLine(CommandHints.InRealm(
            $"""
            {settings.Access.Registration.Describe()} To change that, set {PrefixedKeyProvider.KeyOf("registration")} in that file.
            Make its first admin:  passkey-server users invite NAME --admin
            Check it:              passkey-server doctor
            """,
            settings.Realm));
    }

    private Command List()
    {
        var json = new Option<bool>("--json") { Description = "Print JSON instead of a table." };
        var command = new Command("list", "List the realms, and say why any is refused.") { json };
        command.SetAction(arguments =>
        {
            var only = context.Sources(arguments).Realm ?? (arguments.GetValue(context.Realm) is null ? null : RealmFolder.DefaultName);
            var server = new LiveSettings(context.ServerSources(arguments));
            var folder = new RealmFolder(server.CurrentValue.Hosting.RealmsDir ?? throw RealmChoice.NoFolder());
            Row[] rows =
            [
                .. folder.ReadAll(server).Select(realm => RowOf(realm.Name, realm.Settings?.CurrentValue, realm.Problems))
                    .Prepend(RowOf(RealmFolder.DefaultName, server.CurrentValue, []))
                    .Where(row => only is null || row.Name == only),
            ];
            context.Out.WriteLine(arguments.GetValue(json) ? JsonSerializer.Serialize(rows, s_json) : Table(rows));
            foreach (var line in rows.SelectMany(row => row.Problems, (row, problem) => $"{row.Name}: {problem}")
                .Concat(folder.Strays.Select(stray => stray.ToString())))
            {
                context.Error.WriteLine(TerminalText.Escape(line));
            }

            return rows.All(row => row.Problems is []) ? ExitCodes.Done : ExitCodes.Failed;
        });
        return command;
    }

    private static string Table(Row[] rows)
    {
        string[][] lines =
        [
            ["REALM", "ADDRESS", "RP ID", "DATABASE", "STATE"],
            .. rows.Select(row => new[]
            {
                row.Name, row.PublicUrl ?? "-", row.RpId ?? "-", row.Database ?? "-", row.Problems is [] ? "ok" : "refused",
            }),
        ];
        int[] widths = [.. lines[0].Select((_, column) => lines.Max(line => line[column].Length))];
        return string.Join(
            Environment.NewLine,
            lines.Select(line => string.Join("  ", line.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd()));
    }

    private sealed record Row(string Name, string? PublicUrl, string? RpId, string? Database, string[] Problems);
}
