using Microsoft.Extensions.Options;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Transfer;

namespace PasskeyServer.Features.Upkeep;

/// <summary>Makes the database ready, before the server listens or a command works on it.</summary>
internal sealed partial class Preparation(
    Database database,
    KeyRing keys,
    NameRekeying rekeying,
    IOptionsMonitor<ServerSettings> settings,
    TimeProvider clock,
    ILogger<Preparation> logger) : IHostedService
{
    /// <summary>Whether a name that was typed before the preparation may now find another account than was meant.</summary>
    public bool HasRenamedUsers { get; private set; }

    /// <summary>Gives the names of the migrations that it applied.</summary>
    /// <exception cref="StartupException">ICU is missing, the data folder is unusable, or the database is from a newer version.</exception>
    public async Task<IReadOnlyList<string>> MigrateAsync()
    {
        if (!Names.CanFold)
        {
            throw new StartupException(
                "Usernames cannot be compared without ICU. Install libicu, and unset DOTNET_SYSTEM_GLOBALIZATION_INVARIANT.",
                ExitCodes.Usage);
        }

        try
        {
            var applied = await database.MigrateAsync();
            await EarlierDeletions.RecordAsync(database);
            HasRenamedUsers = await rekeying.RunAsync(new Call(Actors.Command, clock.Now(), settings.CurrentValue)) > 0;
            return applied;
        }
        catch (NewerSchemaException fault)
        {
            throw new StartupException(fault.Message, ExitCodes.Failed);
        }
        catch (Exception fault) when (Database.FaultBehind(fault) is { } cause)
        {
            throw Unusable(cause);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new StartupException(
                $"The data folder cannot be used: {fault.Message}\nMake it writable for this user, or choose another with data_dir.",
                ExitCodes.Failed);
        }
    }

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        var applied = await MigrateAsync();
        try
        {
            await database.PingAsync(cancellationToken);
        }
        catch (Exception fault) when (Database.FaultBehind(fault) is { } cause)
        {
            throw Unusable(cause);
        }

        await keys.OpenAsync();
        LogReady(logger, database.Description, applied.Count);
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private StartupException Unusable(Exception cause) =>
        new($"The database cannot be used ({database.Description}): {cause.Message}\n{database.Remedy}", ExitCodes.Failed);

    [LoggerMessage(LogLevel.Information, "Using {Database:l} (migrations applied: {Applied})")]
    private static partial void LogReady(ILogger logger, string database, int applied);
}
