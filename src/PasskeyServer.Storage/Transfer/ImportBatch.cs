namespace PasskeyServer.Storage.Transfer;

/// <summary>Every value by which a batch of rows could meet something that is already stored.</summary>
internal sealed record ImportKeys(
    Guid[] UserIds,
    byte[][] Handles,
    string[] UsernameKeys,
    string[] ExternalIds,
    string[] EmailKeys,
    byte[][] PasskeyIds,
    byte[][] CodeHashes,
    byte[][] DeletionHashes);

/// <summary>The stored rows that bear on one batch, by each of their unique keys.</summary>
internal sealed class KnownRows
{
    private readonly Dictionary<Guid, int> _passkeyCounts = [];

    public Dictionary<Guid, UserRow> ById { get; } = [];

    public Dictionary<byte[], UserRow> ByHandle { get; } = new(ByteOrder.Instance);

    public Dictionary<string, UserRow> ByUsernameKey { get; } = [];

    public Dictionary<string, UserRow> ByExternalId { get; } = [];

    public HashSet<string> EmailKeys { get; } = [];

    public Dictionary<byte[], PasskeyRow> Passkeys { get; } = new(ByteOrder.Instance);

    /// <summary>The highest counter seen for each of <see cref="Passkeys"/>.</summary>
    public Dictionary<byte[], long> Counters { get; } = new(ByteOrder.Instance);

    /// <summary>The hashes that <see cref="Deletions"/> has of the batch's users and passkeys.</summary>
    public HashSet<byte[]> Deleted { get; } = new(ByteOrder.Instance);

    public HashSet<byte[]> CodeHashes { get; } = new(ByteOrder.Instance);

    public Dictionary<string, string> GroupNamesByKey { get; } = [];

    /// <summary>The keys of the known users' groups, as they are stored.</summary>
    public HashSet<(Guid UserId, string GroupKey)> Memberships { get; } = [];

    public int PasskeyCountOf(Guid userId) => _passkeyCounts.GetValueOrDefault(userId);

    public void Add(UserRow user)
    {
        ById[user.Id] = ByHandle[user.Handle] = ByUsernameKey[user.UsernameKey] = user;
        if (user.ExternalId is not null)
        {
            ByExternalId[user.ExternalId] = user;
        }

        if (user.EmailKey is not null)
        {
            EmailKeys.Add(user.EmailKey);
        }
    }

    public void Add(PasskeyRow passkey)
    {
        if (Passkeys.TryAdd(passkey.Id, passkey))
        {
            _passkeyCounts[passkey.UserId] = PasskeyCountOf(passkey.UserId) + 1;
        }

        Counters[passkey.Id] = Math.Max(passkey.SignCount, Counters.GetValueOrDefault(passkey.Id));
    }
}

/// <summary>What one batch writes. It has no way to say "replace" or "delete".</summary>
internal sealed class ImportChanges
{
    public List<GroupRow> Groups { get; } = [];

    public List<AppRow> Apps { get; } = [];

    public List<UserRow> Users { get; } = [];

    public List<PasskeyRow> Passkeys { get; } = [];

    public List<EnrollmentRow> RecoveryCodes { get; } = [];

    public List<(PasskeyRow Passkey, long SignCount)> RaisedCounters { get; } = [];

    public List<EventRow> Events { get; } = [];

    public bool IsEmpty => Groups.Count + Apps.Count + Users.Count + Passkeys.Count + RaisedCounters.Count == 0;
}
