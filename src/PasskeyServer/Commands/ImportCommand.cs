using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text;
using PasskeyServer.Domain.Users;
using PasskeyServer.Features.Transfer;
using PasskeyServer.Features.Transfer.Sources;
using PasskeyServer.Hosting;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Transfer;

namespace PasskeyServer.Commands;

internal sealed class ImportCommand(CommandContext context)
{
    private readonly Argument<string> _file = new("file") { Description = "An export, another server's SQLite file or ZIP, or CSV." };

    private readonly Option<string> _from =
        new Option<string>("--from") { Description = "The file's format, which is otherwise recognised." }.AcceptOnlyFromAmong(Formats.All);

    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "Report what would happen, and change nothing." };

    private readonly Option<string> _tenant = new("--tenant") { Description = "Bitwarden: the application to import.", HelpName = "name" };

    private readonly Option<Encoding?> _encoding = new("--encoding")
    {
        Description = "CSV: the code page, such as windows-1251, of a file with no byte-order mark.",
        HelpName = "name",
        CustomParser = ParseEncoding,
    };

    private readonly Option<DateOrder?> _dateOrder = new("--date-order")
    {
        Description = "CSV: whether 03/04/2026 has the day or the month first.",
        HelpName = "dmy|mdy",
    };

    private readonly Option<bool> _trustEmails = new("--trust-emails")
    {
        Description = "Take the addresses that the old server has not verified as verified. Their mail can then recover the accounts.",
    };

    private readonly Option<RestoreList?> _restore = new("--restore")
    {
        Description = "Bring back what was deleted here: user:NAME, passkey:ID, group:NAME, app:ID or all. Repeat it for more.",
        HelpName = "item",
        Arity = ArgumentArity.OneOrMore,
        CustomParser = ParseRestoreList,
    };

    public static Command Create(CommandContext context) => new ImportCommand(context).Create();

    private static Encoding? ParseEncoding(ArgumentResult result)
    {
        var name = result.Tokens[0].Value;
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception fault) when (fault is ArgumentException or NotSupportedException)
        {
            result.AddError($"--encoding: '{name}' is not the name of an encoding. Examples: utf-8, windows-1251, shift_jis.");
            return null;
        }
    }

    private static RestoreList? ParseRestoreList(ArgumentResult result)
    {
        try
        {
            return new RestoreList(result.Tokens.Select(token => token.Value));
        }
        catch (FormatException fault)
        {
            result.AddError(TerminalText.Escape($"--restore: {fault.Message}"));
            return null;
        }
    }

    private async Task<ImportTarget> OpenTargetAsync(IServiceProvider services, string rpId, bool dryRun)
    {
        var database = services.GetRequiredService<Database>();
        var guard = new RelyingPartyGuard(database, rpId);
        if (!dryRun)
        {
            await AdminTask.PrepareAsync(services, context.Error);
            await guard.EnforceAsync();

            // A deletion that is finished later would take along what this import restores.
            await services.GetRequiredService<InterruptedDeletions>().FinishAsync(context.Clock.Now());
            return await ImportTarget.OpenAsync(database);
        }

        if (!Names.CanFold)
        {
            throw new StartupException(
                "Usernames cannot be compared without ICU. The doctor command says how to fix that.", ExitCodes.Usage);
        }

        if (!await ExistingData.IsReadableAsync(database))
        {
            return await ImportTarget.RehearseAsync(null);
        }

        return await guard.ObjectionAsync() is { } objection
            ? throw new StartupException(objection, ExitCodes.Usage)
            : await ImportTarget.RehearseAsync(database);
    }

    private Command Create()
    {
        var command = new Command("import", "Add the users and passkeys of an export or of another server. It is safe to repeat.")
        {
            _file, _from, _dryRun, _tenant, _encoding, _dateOrder, _trustEmails, _restore,
        };
        command.SetAction(async (arguments, cancellation) =>
        {
            // Ctrl+C is handled only once this action has returned its task, and SQLite's calls never yield.
            await Task.Yield();
            var path = Path.GetFullPath(Path.Combine(context.CurrentDirectory, arguments.GetRequiredValue(_file)));
            try
            {
                return File.Exists(path)
                    ? await ImportAsync(path, arguments, cancellation)
                    : throw new StartupException($"There is no file {path}.", ExitCodes.Usage);
            }
            catch (SourceException fault)
            {
                throw new StartupException(TerminalText.Escape($"Cannot read {path}: {fault.Message}"), ExitCodes.Failed);
            }
        });
        return command;
    }

    private async Task<int> ImportAsync(string path, ParseResult arguments, CancellationToken cancellation)
    {
        var live = context.LoadSettings(arguments);
        var (settings, dryRun) = (live.CurrentValue, arguments.GetValue(_dryRun));
        var rpId = settings.WebAuthn.RpId;
        var options = new SourceOptions(
            rpId, context.Clock.Now(), arguments.GetValue(_tenant), arguments.GetValue(_encoding), arguments.GetValue(_dateOrder));

        var format = arguments.GetValue(_from) ?? Formats.Detect(path, options);
        using var source = Formats.Open(format, path, options, cancellation);
        await using var server = context.BuildServer(live);
        var database = server.Services.GetRequiredService<Database>();
        await context.ClaimOn(database, settings, arguments).RefuseAnothersAsync();
        using var target = await OpenTargetAsync(server.Services, rpId, dryRun);

        context.Out.WriteLine(TerminalText.Escape($"Importing {format} for the RP ID {rpId} into {database.Description}."));
        var refusals = Run(source, target, format, settings, arguments, cancellation);
        if (dryRun)
        {
            context.Out.WriteLine("This was a dry run: nothing was changed.");
        }

        return refusals == 0 ? ExitCodes.Done : ExitCodes.Failed;
    }

    private long Run(
        ISource source, ImportTarget target, string format, ServerSettings settings, ParseResult arguments, CancellationToken cancellation)
    {
        var report = new ImportReport(
            context.Out, context.Error, hasTerminal: context.Error == Console.Error && !Console.IsErrorRedirected, settings.Realm);
        try
        {
            var importer = new Importer(target, report, () => new Call(Actors.Command, context.Clock.Now(), settings), format)
            {
                Restore = arguments.GetValue(_restore) ?? new([]),
                TrustsEmails = arguments.GetValue(_trustEmails),
            };
            importer.Run(source, cancellation);
            return report.Refusals;
        }
        finally
        {
            // Also after a failure or Ctrl+C, since the batches before it are in.
            foreach (var note in source.Notes)
            {
                report.Note(note);
            }

            report.ShowTotals();
        }
    }
}
