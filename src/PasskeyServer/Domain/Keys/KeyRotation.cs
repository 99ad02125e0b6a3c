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

    /// <summary>Adds a signing key, which is published now and signs after the delay.</summary>
    public async Task<OpenKey> RotateAsync(TimeSpan delay, Call call)
    {
        // Opening proves the secret: a key under a wrong one would be of no use to the servers.
        await ring.OpenAsync();
        var key = KeySet.Generate(KeyPurpose.Signing, call.Now + delay);
        var row = SecretKeys.Read(call.Settings.Storage).Encrypt(key);
        await _store.ReplaceAsync([], [row], call.Event(EventTypes.KeysRotated, userId: null, detail: key.Id));
        return key;
    }

    /// <summary>Replaces every key at once, and needs no earlier secret.</summary>
    public async Task ResetAsync(Call call)
    {
        await using var turn = await database.LockForSetupAsync();
        var secrets = SecretKeys.ReadOrGenerate(call.Settings.Storage);
        await _store.ReplaceAsync(
            (await _store.ListAsync()).ConvertAll(row => row.Id),
            [.. Enum.GetValues<KeyPurpose>().Select(purpose => secrets.Encrypt(KeySet.Generate(purpose, call.Now)))],
            call.Event(EventTypes.KeysReset, userId: null));
    }

    /// <summary>Deletes the signing keys whose tokens have all expired.</summary>
    public async Task RemoveRetiredAsync(Call call)
    {
        var keys = ring.Current;
        var published = keys.PublishedAt(call.Now, call.Settings.Sessions).Select(key => key.Public.Kid);
        if (keys.Keys.Where(key => key.Purpose == KeyPurpose.Signing).Select(key => key.Id).Except(published).ToList() is [_, ..] retired)
        {
            await _store.ReplaceAsync(retired, []);
        }
    }
}
