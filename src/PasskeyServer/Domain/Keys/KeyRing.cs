using System.Diagnostics;
using Microsoft.Extensions.Options;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Keys;

/// <summary>Holds the database's keys in memory, decrypted.</summary>
internal sealed class KeyRing(Database database, IOptionsMonitor<ServerSettings> settings, TimeProvider clock)
{
    // In real time: it spares the database, whatever the server's clock says.
    private static readonly TimeSpan s_betweenReads = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(1);

    private readonly KeyStore _store = new(database);
    private readonly Lock _catchingUp = new();
    private volatile KeySet? _current;
    private Task? _nextRead;
    private Task<KeySet>? _makingRsa;
    private long _lastReadAt;

    public KeySet Current => _current ?? throw new InvalidOperationException("The keys have not been opened.");

    private StorageSettings Storage => settings.CurrentValue.Storage;

    /// <summary>Makes the keys that are missing, and moves those under an earlier secret to the current one.</summary>
    /// <exception cref="StartupException">No secret at hand opens the keys.</exception>
    public async Task<KeySet> OpenAsync(params KeyPurpose[] further)
    {
        await using var turn = await database.LockForSetupAsync();
        var rows = await _store.ListAsync();
        // Before a secret is generated: a lost one must not be papered over.
        var keys = Decrypt(rows, []);
        var secrets = SecretKeys.ReadOrGenerate(Storage);

        var missing = KeySet.Essential.Concat(further).Except(keys.Select(key => key.Purpose));
        List<OpenKey> made = [.. missing.Select(purpose => KeySet.Generate(purpose, clock.Now()))];
        List<OpenKey> moved = [.. keys.Where((_, i) => !secrets.IsUnderCurrent(rows[i]))];
        if (made.Count + moved.Count > 0)
        {
            await _store.ReplaceAsync([.. moved.Select(key => key.Id)], [.. made.Concat(moved).Select(secrets.Encrypt)]);
        }

        return _current = new KeySet([.. keys, .. made]);
    }

    /// <summary>A command opens the keys only once it needs them.</summary>
    public Task EnsureOpenAsync() => _current is null ? OpenAsync() : Task.CompletedTask;

    /// <summary>Makes the first RSA key, unless it is there. Callers share the work, and instances take turns.</summary>
    public Task<KeySet> WithRsaAsync()
    {
        lock (_catchingUp)
        {
            return Current is { Rsa.All: not [] } keys ? Task.FromResult(keys)
                : _makingRsa is { IsCompleted: false } ? _makingRsa
                : _makingRsa = Task.Run(() => OpenAsync(KeyPurpose.RsaSigning));
        }
    }

    /// <summary>Writes nothing, and gives the number of keys.</summary>
    /// <exception cref="StartupException">No secret at hand opens the keys.</exception>
    public async Task<int> CheckAsync() => Decrypt(await _store.ListAsync(), []).Count;

    /// <summary>Takes up what a command or another instance has changed.</summary>
    /// <exception cref="StartupException">A new key is under a secret that this instance lacks.</exception>
    public async Task RefreshAsync()
    {
        var (rows, held) = (await _store.ListAsync(), Current.Keys);
        if (rows.Count > 0 && !rows.Select(row => row.Id).ToHashSet().SetEquals(held.Select(key => key.Id)))
        {
            _current = new KeySet(Decrypt(rows, held));
        }
    }

    /// <summary>
    /// Waits for a read that begins after this call. Callers share reads, so strangers can neither flood the database nor use up
    /// the read that someone with a new key needs. If it fails, the keys at hand stay in use, and the refresher logs the cause.
    /// </summary>
    public Task CatchUpAsync()
    {
        lock (_catchingUp)
        {
            return _nextRead ??= Task.Run(ReadSoonAsync);
        }
    }

    /// <summary>As <see cref="CatchUpAsync"/>, for a caller that a read of a moment ago serves as well.</summary>
    public Task FreshenAsync() => Stopwatch.GetElapsedTime(_lastReadAt) < s_betweenReads ? Task.CompletedTask : CatchUpAsync();

    private async Task ReadSoonAsync()
    {
        if (s_betweenReads - Stopwatch.GetElapsedTime(_lastReadAt) is { Ticks: > 0 } wait)
        {
            await Task.Delay(wait);
        }

        lock (_catchingUp)
        {
            (_nextRead, _lastReadAt) = (null, Stopwatch.GetTimestamp());
        }

        await RefreshAsync().WaitAsync(s_patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    // Keys already held are not decrypted again: another instance may have moved them to a newer secret.
    private List<OpenKey> Decrypt(List<KeyRow> rows, IReadOnlyList<OpenKey> held)
    {
        var secrets = SecretKeys.Read(Storage);
        return [.. rows.Select(row => held.FirstOrDefault(key => key.Id == row.Id) ?? secrets.Decrypt(row) ?? throw Locked())];
    }

    private StartupException Locked() => new(
        "The keys in the database cannot be opened: "
        + (Storage.SecretKey is null
            ? $"secret_key is not set, and {SecretKeys.PathIn(Storage)} is missing or is another database's.\n"
            : "they are encrypted under another secret_key.\n")
        + "Restore that secret. If you are changing it, give the old one as previous_secret_key.\n"
        + "If it is lost, run 'passkey-server keys reset', which makes new keys and keeps every account, passkey and session.",
        ExitCodes.Usage);
}
