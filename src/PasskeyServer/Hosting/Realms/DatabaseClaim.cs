using PasskeyServer.Features.Transfer;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;

namespace PasskeyServer.Hosting.Realms;

/// <summary>
/// Asks the database itself whose it is, by the <c>rp_id</c> that it records. The variables do not show a second name for one host, a
/// linked folder, or a copy, which has the same keys and sessions. The default realm never gives way.
/// </summary>
/// <param name="ownerOf">The realm that has an <c>rp_id</c>, if one has.</param>
internal sealed class DatabaseClaim(Database database, ServerSettings settings, Func<string, string?> ownerOf)
{
    private readonly RelyingPartyGuard _guard = new(database, settings.WebAuthn.RpId);

    /// <summary>Why this realm must leave the database alone. It changes nothing.</summary>
    public async Task<string?> ObjectionAsync() =>
        settings.Realm is not null && await ExistingData.ExistsAsync(database)
        && await _guard.RecordedAsync() is { } recorded && recorded != settings.WebAuthn.RpId
        && ownerOf(recorded) is { } owner && owner != settings.Realm
            ? $"The database ({database.Description}) is that of the realm {owner}, or a copy of it. Give {settings.Realm} its own."
            : null;

    /// <exception cref="StartupException">There is an objection.</exception>
    public async Task RefuseAnothersAsync()
    {
        if (await ObjectionAsync() is { } objection)
        {
            throw new StartupException(objection, ExitCodes.Usage);
        }
    }

    /// <summary>Once the schema is there. Of two realms that come to a new database at once, one is refused.</summary>
    /// <exception cref="StartupException">There is an objection.</exception>
    public async Task StakeAsync()
    {
        if (settings.Realm is null || await _guard.RecordedAsync() == settings.WebAuthn.RpId)
        {
            return;
        }

        await using var turn = await database.LockForSetupAsync();
        await RefuseAnothersAsync();
        if (await _guard.ObjectionAsync() is null)
        {
            await _guard.ChangeAsync();
        }
    }
}
