using System.Collections;
using System.CommandLine;
using PasskeyServer.Hosting;
using PasskeyServer.Hosting.Realms;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;
using Serilog.Events;

namespace PasskeyServer.Commands;

/// <summary>What commands take from the process that runs them. Tests make their own.</summary>
internal sealed class CommandContext(
    IReadOnlyDictionary<string, string> environment, string currentDirectory, TextWriter output, TextWriter error)
{
    public string CurrentDirectory => currentDirectory;

    public TextWriter Out => output;

    public TextWriter Error => error;

    /// <summary>Whether a person reads <see cref="Out"/>, and no file or pipe.</summary>
    public bool IsTerminal { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public Option<string> SecretsDir { get; } = new("--secrets-dir")
    {
        Description = $"One file for each variable. Also {VariableSources.SecretsDirKey}; else {VariableSources.DefaultSecretsDir}.",
        HelpName = "folder",
        Recursive = true,
    };

    public Option<string> RuntimeConfigFile { get; } = new("--runtime-config-file")
    {
        Description = $"A TOML file that lists providers such as Vault, as for Spin. Also {VariableSources.RuntimeConfigFileKey}.",
        HelpName = "file",
        Recursive = true,
    };

    public Option<string> Realm { get; } = new(CommandHints.RealmOption)
    {
        Description = "Work on this realm of realms_dir, in place of the default one.",
        HelpName = "name",
        Recursive = true,
    };

    public static CommandContext OfThisProcess() => new(
        Environment.GetEnvironmentVariables().Cast<DictionaryEntry>().ToDictionary(
            entry => (string)entry.Key, entry => (string)entry.Value!),
        Environment.CurrentDirectory,
        Console.Out,
        Console.Error)
    {
        IsTerminal = !Console.IsOutputRedirected,
    };

    /// <summary>Those of the realm that the arguments name.</summary>
    public VariableSources Sources(ParseResult arguments) => RealmChoice.Sources(ServerSources(arguments), arguments.GetValue(Realm));

    public VariableSources ServerSources(ParseResult arguments) =>
        new(environment, currentDirectory, arguments.GetValue(SecretsDir), arguments.GetValue(RuntimeConfigFile));

    public LiveSettings LoadSettings(ParseResult arguments, bool printNotices = true)
    {
        var settings = new LiveSettings(Sources(arguments));
        if (settings.CurrentValue.Realm is { } realm)
        {
            RealmChoice.RefuseConflicts(ServerSources(arguments), realm);
        }

        if (printNotices)
        {
            PrintNotices(settings.CurrentValue);
        }

        return settings;
    }

    /// <summary>Every command that opens the database asks this first.</summary>
    public DatabaseClaim ClaimOn(Database database, ServerSettings settings, ParseResult arguments) =>
        new(database, settings, rpId => RealmChoice.OwnerOf(ServerSources(arguments), rpId));

    /// <summary>For a command that is about the whole server.</summary>
    public void RefuseRealm(ParseResult arguments, string reason)
    {
        if (arguments.GetValue(Realm) is not null)
        {
            throw new StartupException($"{reason} Leave out {Realm.Name}.", ExitCodes.Usage);
        }
    }

    public void PrintNotices(ServerSettings settings)
    {
        foreach (var notice in settings.Notices)
        {
            error.WriteLine(TerminalText.Escape(notice.ToString()));
        }
    }

    /// <summary>The server, built but not started, for its services. Its warnings go to <see cref="Error"/>.</summary>
    public WebApplication BuildServer(ParseResult arguments) => BuildServer(LoadSettings(arguments));

    public WebApplication BuildServer(LiveSettings settings)
    {
        var builder = ServerHost.CreateBuilder(settings);
        builder.Services.AddSingleton(new LogOutput(error, Json: false, LogEventLevel.Warning));
        builder.Services.AddSingleton(Clock);
        return ServerApp.Build(builder, settings);
    }
}
