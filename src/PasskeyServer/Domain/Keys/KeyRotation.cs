using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Keys;

/// <summary>Replaces keys. Running servers take the change up by themselves.</summary>
internal sealed class KeyRotation(Database database, KeyRing ring)
{
    /// <summary>Long enough for every instance to publish a new key, and for every backend's copy of the old set to expire.</summary>
    public static readonly TimeSpan DefaultDelay = TimeSpan.FromSeconds(KeySet.CacheSeconds) + KeySet.Margin;

    private readonly KeyStore _store = new(database);

    /// <summary>Adds a signing key of each algorithm in use, published now and signing after the delay. Gives the EC one.</summary>
    public async Task<OpenKey> RotateAsync(TimeSpan delay, Call call)
    {
        // Opening proves the secret: a key under a wrong one would be of no use to the servers.
        var hasRsa = (await ring.OpenAsync()).Rsa.All is not [];
        var key = KeySet.Generate(KeyPurpose.Signing, call.Now + delay);
        List<OpenKey> made = hasRsa ? [key, KeySet.Generate(KeyPurpose.RsaSigning, key.ActiveFrom)] : [key];
        var rows = made.ConvertAll(SecretKeys.Read(call.Settings.Storage).Encrypt);
        await _store.ReplaceAsync([], rows, call.Event(EventTypes.KeysRotated, userId: null, detail: key.Id));
        return key;
    }

    /// <summary>Replaces the keys, and needs no earlier secret. That of the reserved names opens nothing, so it stays.</summary>
    /// <returns>Whether that key was lost too, because no secret at hand opens it.</returns>
    public async Task<bool> ResetAsync(Call call)
    {
        await using var turn = await database.LockForSetupAsync();
        var (secrets, old) = (SecretKeys.ReadOrGenerate(call.Settings.Storage), await _store.ListAsync());
        var kept = old.Where(row => row.Purpose == KeyPurpose.ReservedNames).Select(secrets.Decrypt).LastOrDefault();
        var keys = KeySet.Essential.Select(purpose => purpose == kept?.Purpose ? kept : KeySet.Generate(purpose, call.Now));
        await _store.ReplaceAsync(
            old.ConvertAll(row => row.Id), [.. keys.Select(secrets.Encrypt)], call.Event(EventTypes.KeysReset, userId: null));
        return kept is null && old.Exists(row => row.Purpose == KeyPurpose.ReservedNames);
    }

    /// <summary>Deletes the signing keys whose tokens have all expired, even as hints.</summary>
    public async Task RemoveRetiredAsync(Call call)
    {
        var keys = ring.Current;
        if (keys.Ec.RetiredFor(call).Concat(keys.Rsa.RetiredFor(call)).Select(key => key.Credentials.Kid).ToList() is [_, ..] retired)
        {
            await _store.ReplaceAsync(retired, []);
        }
    }
}
