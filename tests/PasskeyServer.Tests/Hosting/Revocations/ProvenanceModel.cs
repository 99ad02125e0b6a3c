namespace PasskeyServer.Tests.Hosting.Revocations;

internal enum Kind
{
    Passkey,
    Session,
    ConsoleSession,
    Grant,
    OfflineGrant,
    RecoveryCodes,
    DeviceLink,
    Invitation,
}

/// <summary>Something that opens a door, with what it came from. It knows nothing of how the server stores that.</summary>
/// <param name="Owner">The user who made it.</param>
/// <param name="Works">Asks the server, and spends nothing.</param>
internal sealed record Credential(Kind Kind, string Owner, Func<Task<bool>> Works)
{
    public bool Live { get; set; } = true;

    public Credential? Session { get; set; }

    public Credential? Passkey { get; init; }

    /// <summary>The other passkeys that its session had stepped up with.</summary>
    public HashSet<Credential> StepUps { get; init; } = [];

    public string? AppId { get; init; }

    /// <summary>The ids under which apps may know this session.</summary>
    public List<string> Sids { get; } = [];

    public bool Equals(Credential? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => Works.GetHashCode();
}

/// <summary>What the manual says must end, and so, by omission, what must go on working.</summary>
internal sealed class ProvenanceModel
{
    public List<Credential> All { get; } = [];

    public List<Credential> Live(string? owner, params Kind[] kinds) =>
        All.FindAll(c => c.Live && (owner is null || c.Owner == owner) && (kinds is [] || kinds.Contains(c.Kind)));

    public Credential Add(Credential made)
    {
        All.Add(made);
        return made;
    }

    public void End(string owner, params Kind[] kinds) => End(Live(owner, kinds));

    public void EndApp(string owner, string appId) => End(Live(owner).Where(c => c.AppId == appId));

    public void SignOut(Credential session) => End(Live(session.Owner, Kind.Grant).Where(c => c.Session == session).Append(session));

    public void Replace(Credential old, Credential next)
    {
        Live(old.Owner).FindAll(c => c.Session == old).ForEach(c => c.Session = next);
        next.Sids.AddRange(old.Sids);
        old.Live = false;
    }

    public void RevokeSession(Credential session)
    {
        End(Live(session.Owner).Where(c => c.Session == session).Append(session));
        End(session.Owner, Kind.DeviceLink);
    }

    public void RevokeAllSessions(string owner) => End(Live(owner).Where(c => c.Kind != Kind.Passkey));

    public void Disable(string owner) => End(Live(owner).Where(c => c.Kind is not (Kind.Passkey or Kind.RecoveryCodes)));

    /// <param name="by">The session that asks, which stays with all that it has made.</param>
    public void RemovePasskey(Credential passkey, Credential? by)
    {
        passkey.Live = false;
        var orphans = Live(passkey.Owner)
            .FindAll(c => (c.Passkey?.Live == false || c.StepUps.Count > 1 || c.StepUps.Any(used => !used.Live))
                && (by is null || (c != by && c.Session != by)));
        orphans.FindAll(c => c.Kind == Kind.Session).ForEach(RevokeSession);
        End(orphans);
        End(passkey.Owner, Kind.DeviceLink);
    }

    private static void End(IEnumerable<Credential> credentials) => credentials.ToList().ForEach(c => c.Live = false);
}
