using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;

namespace PasskeyServer.Hosting;

/// <summary>Remembers the <c>rp_id</c> that a database's passkeys were made for, since under any other they are all useless.</summary>
internal sealed class RelyingPartyGuard(Database database, string rpId)
{
    public const string Option = "--change-rp-id";

    private const string Fact = "rp_id";

    private readonly FactStore _facts = new(database);

    public Task<string?> RecordedAsync() => _facts.GetAsync(Fact);

    /// <summary>Why this <c>rp_id</c> must not be used on this database, with the fix. It changes nothing.</summary>
    public async Task<string?> ObjectionAsync() =>
        await RecordedAsync() is { } recorded && recorded != rpId && await database.CountPasskeysAsync() is > 0 and var count
            ? $"rp_id is {rpId}, but the database holds {count} {(count == 1 ? "passkey" : "passkeys")} made for {recorded}. " +
                "A passkey works only under the rp_id that it was made for, so nobody could sign in.\n" +
                $"Set PASSKEY_VARIABLE_RP_ID={recorded} again, or use another database for {rpId}.\n" +
                $"To change it all the same, run: passkey-server migrate {Option}. Every user then needs a recovery code or an invitation."
            : null;

    /// <exception cref="StartupException">There is an objection.</exception>
    public async Task EnforceAsync()
    {
        if (await RecordedAsync() == rpId)
        {
            return;
        }

        if (await ObjectionAsync() is { } objection)
        {
            throw new StartupException(objection, ExitCodes.Usage);
        }

        await _facts.SetAsync(Fact, rpId);
    }

    /// <summary>The operator's deliberate way through. Gives the <c>rp_id</c> that was recorded before.</summary>
    public async Task<string?> ChangeAsync()
    {
        var before = await RecordedAsync();
        await _facts.SetAsync(Fact, rpId);
        return before;
    }
}
