using PasskeyServer.Domain.Keys;
using PasskeyServer.Features.Checkup;
using PasskeyServer.Hosting;
using PasskeyServer.Hosting.Realms;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Sqlite;

namespace PasskeyServer.Commands.Doctor;

internal static class StoreChecks
{
    /// <summary>Also says whether the schema is this version's, so that the keys can be read.</summary>
    public static async Task<(List<Finding> Findings, bool HasTables)> DatabaseAsync(
        IServiceProvider services, ServerSettings settings, DatabaseClaim claim)
    {
        var database = services.GetRequiredService<Database>();
        List<Finding> findings = [];
        if (database is SqliteDatabase sqlite)
        {
            findings.Add(Writable(settings.Storage.DataDir));
            if (!File.Exists(sqlite.FilePath))
            {
                return ([.. findings, Finding.Ok($"The first start will make {sqlite.FilePath}.")], false);
            }

            string[] locks = [sqlite.LockPath, sqlite.ProcessLock.WriterPath, sqlite.ProcessLock.TurnstilePath];
            findings.AddRange(locks.Where(IsForbidden).Select(path => Finding.Fail($"{path} cannot be written.", database.Remedy)));
        }

        try
        {
            if (await claim.ObjectionAsync() is { } anothers)
            {
                return ([.. findings, new Finding(Verdict.Fail, anothers)], false);
            }

            var schema = await database.SchemaStatusAsync();
            var isCurrent = schema is { Pending: [], Unknown: [] };
            if (isCurrent || database is SqliteDatabase)
            {
                await database.PingAsync();
            }

            findings.Add(Schema(schema, database.Description));
            if (isCurrent && await new RelyingPartyGuard(database, settings.WebAuthn.RpId).ObjectionAsync() is { } objection)
            {
                findings.Add(new Finding(Verdict.Fail, objection));
            }

            return (findings, isCurrent);
        }
        catch (Exception fault) when (Database.FaultBehind(fault) is { } cause)
        {
            return ([.. findings, DatabaseChecks.Unusable(database, cause)], false);
        }
    }

    public static async Task<Finding> KeysAsync(IServiceProvider services, StorageSettings storage)
    {
        try
        {
            return await services.GetRequiredService<KeyRing>().CheckAsync() switch
            {
                0 => Finding.Ok("The first start will make them."),
                _ when storage.PreviousSecretKey is not null => Finding.Warn(
                    "They open, and previous_secret_key is still set.",
                    "Remove it once every instance has restarted with the new secret_key."),
                var count => Finding.Ok(
                    $"All {count} open with {(storage.SecretKey is null ? SecretKeys.PathIn(storage) : "secret_key")}."),
            };
        }
        catch (StartupException locked)
        {
            return new Finding(Verdict.Fail, locked.Message);
        }
    }

    private static Finding Schema(SchemaStatus schema, string database) => schema switch
    {
        { Unknown: [.., var newest] } => Finding.Fail(
            $"{database} was upgraded by a newer version (migration {newest}).", "Run that version, or restore a backup from before it."),
        { Pending: [_, ..] } => Finding.Warn(
            $"{database} lacks {string.Join(", ", schema.Pending)}.",
            "Stop the older version if it is running. Then start this one, or run: passkey-server migrate"),
        _ => Finding.Ok($"{database} answers, and is up to date."),
    };

    private static bool IsForbidden(string path)
    {
        try
        {
            File.Open(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
            return false;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // A file that is missing, or that a starting server holds, is no fault.
            return fault is UnauthorizedAccessException;
        }
    }

    // Only a write tells: permissions say nothing of a read-only mount or a full disk.
    private static Finding Writable(string folder)
    {
        var nearest = folder;
        while (!Path.Exists(nearest) && Path.GetDirectoryName(nearest) is { } parent)
        {
            nearest = parent;
        }

        try
        {
            using var probe = File.Create(Path.Combine(nearest, $".doctor-{Guid.NewGuid():N}"), 1, FileOptions.DeleteOnClose);
            probe.WriteByte(0);
            return Finding.Ok($"{folder} can be written.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return Finding.Fail(
                $"{folder} cannot be written.", $"Set data_dir to a folder with room, which {Environment.UserName} may write.");
        }
    }
}
