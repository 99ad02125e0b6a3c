namespace PasskeyServer.Storage;

/// <summary>The right by which a change is asked for. It was checked when the request arrived, and may have been withdrawn since.</summary>
/// <param name="HolderId">The user whose lock keeps it from being withdrawn while the change is made.</param>
/// <param name="Proofs">Queries that each find a row while it holds.</param>
internal sealed record Authority(Guid? HolderId, params Sql[] Proofs)
{
    /// <summary>For what no row can withdraw: the admin key, a command, and the server's own records.</summary>
    public static readonly Authority Standing = new(HolderId: null);

    /// <summary>Whether its holder's changes to their own account must leave somebody who can open the console.</summary>
    public bool MustLeaveAnAdmin { get; private init; }

    public Provenance Provenance { get; init; } = Provenance.None;

    public static Authority Of(SessionRow session, DateTime now) =>
        new(session.UserId, new Sql($"SELECT 1 {SessionStore.Live}", session.Id, now)) { Provenance = Provenance.Of(session) };

    public static Authority Of(ConsoleSessionRow session, DateTime now) =>
        new(session.UserId, new Sql($"SELECT 1 {ConsoleSessionStore.Live}", session.Id, now))
        {
            MustLeaveAnAdmin = true,
            Provenance = Provenance.Of(session),
        };

    /// <summary>For a change that could lead to the console. Without the console's session, a grant of admin ends it.</summary>
    public static Authority ForSensitiveChange(SessionRow session, ConsoleSessionRow? console, DateTime now)
    {
        var further = console is null
            ? new Authority(session.UserId, new Sql("SELECT 1 FROM users WHERE id = $1 AND NOT admin", session.UserId))
            : Of(console, now);
        var own = Of(session, now);
        return own with { MustLeaveAnAdmin = further.MustLeaveAnAdmin, Proofs = [.. own.Proofs, .. further.Proofs] };
    }

    /// <summary>
    /// How every change to an account begins. Users' rows are locked before anything else, in the order of their ids, so changes
    /// cannot deadlock, and a withdrawal of the authority comes wholly before the change or wholly after it.
    /// </summary>
    public Sql[] StepsToChange(Guid userId) =>
    [
        .. from id in new SortedSet<Guid> { userId, HolderId ?? userId }
           select Locks.User(id).OrElse(id == HolderId ? WriteResult.SessionEnded : WriteResult.NotFound),
        .. Proofs.Select(proof => proof.OrElse(WriteResult.SessionEnded)),
    ];
}
