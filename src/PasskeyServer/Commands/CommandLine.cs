using System.CommandLine;
using System.CommandLine.Help;
using System.Text.RegularExpressions;
using PasskeyServer.Commands.Doctor;
using PasskeyServer.Hosting.Realms;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;
using PasskeyServer.Variables;

namespace PasskeyServer.Commands;

/// <summary>Finds the command, runs it, and turns what an operator can fix into a message and an exit status.</summary>
internal static partial class CommandLine
{
    private const string Name = "passkey-server";

    public static Task<int> RunAsync(string[] args) => RunAsync(args, CommandContext.OfThisProcess());

    public static async Task<int> RunAsync(string[] args, CommandContext context, CancellationToken cancellation = default)
    {
        var arguments = Commands(context).Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (arguments.Errors.Count > 0)
        {
            var mistakes = arguments.Errors.SelectMany(error => TypeName().Replace(error.Message, "").Replace('\t', ' ').Split('\n'));
            return Fail(context, ExitCodes.Usage, [.. mistakes, "Run with --help to see the usage."]);
        }

        // The host handles the server's signals, and takes the time that it needs to drain.
        var serves = arguments.CommandResult.Command.Name is Name or ServeCommand.Name;
        var invocation = new InvocationConfiguration
        {
            Output = context.Out,
            Error = context.Error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = serves ? null : TimeSpan.FromSeconds(5),
        };
        try
        {
            return await arguments.InvokeAsync(invocation, cancellation);
        }
        catch (VariableException fault)
        {
            return Fail(
                context, ExitCodes.Usage, ["The configuration has errors:", .. fault.Problems.Select(problem => $"  {problem}")]);
        }
        catch (StartupException fault)
        {
            var realm = RealmFolder.NameOf(arguments.GetValue(context.Realm) ?? "");
            return Fail(context, fault.ExitCode, CommandHints.InRealm(fault.Message, realm).Split('\n'));
        }
        catch (Exception fault) when (Database.FaultBehind(fault) is { } cause)
        {
            string[] lines = [$"The database cannot be used: {cause.Message}", "Check database_url, or data_dir for SQLite."];
            return Fail(context, ExitCodes.Failed, lines);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return Fail(context, ExitCodes.Failed, [fault.Message]);
        }
        catch (OperationCanceledException)
        {
            return Fail(context, ExitCodes.Failed, ["Stopped before it was done."]);
        }
    }

    public static Command Commands(CommandContext context)
    {
        var serve = ServeCommand.Create(context);

        // A RootCommand would take the assembly's name, which is not what people type.
        var root = new Command(Name, "A self-hosted passkey server. With no command, it runs the server.")
        {
            new HelpOption(),
            new VersionOption(),
            context.Realm,
            context.RuntimeConfigFile,
            context.SecretsDir,
            serve,
            CertCommand.Create(context),
            ConfigCommand.Create(context),
            DoctorCommand.Create(context),
            HealthCommand.Create(context),
            UsersCommand.Create(context),
            GroupsCommand.Create(context),
            AppsCommand.Create(context),
            WebhooksCommand.Create(context),
            RealmsCommand.Create(context),
            KeysCommand.Create(context),
            MigrateCommand.Create(context),
            BackupCommand.Create(context),
            ExportCommand.Create(context),
            ImportCommand.Create(context),
        };
        root.Action = serve.Action;
        return root;
    }

    private static int Fail(CommandContext context, int exitCode, string[] lines)
    {
        foreach (var line in lines)
        {
            context.Error.WriteLine(TerminalText.Escape(line.TrimEnd()));
        }

        return exitCode;
    }

    // The parser's own words for a wrong value, which mean nothing to an operator.
    [GeneratedRegex(" as expected type '[^']*'")]
    private static partial Regex TypeName();
}
