using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed record OwnedGrant(GrantRow Row, UserRow Owner, AppRow App)
{
    /// <summary>When its session expires. None if that is gone.</summary>
    public DateTime? SessionEnd { get; init; }
}

/// <param name="App">As it was read, like <paramref name="User"/>, when the one admitted the other.</param>
/// <param name="Agreed">Whether the user was asked and said yes, which is then remembered.</param>
internal sealed record NewGrant(GrantRow Row, AppRow App, UserRow User, bool Agreed, EventRow Record)
{
    /// <summary>The request that it answers, which works once.</summary>
    public IWaitingRequest? Answers { get; init; }
}

/// <summary>What users have granted to apps.</summary>
internal sealed class GrantStore(Database database)
{
    // Of the grant g, at the time $2. Asking for the session here ends a grant with it, in whichever way the session ends.
    private const string IsLive = """
        g.expires_at > $2
        AND ((g.offline AND g.family_hash IS NOT NULL) OR EXISTS (SELECT 1 FROM sessions s WHERE s.id = g.session_id AND s.expires_at > $2))
        """;

    private const string Rotate = """
        UPDATE grants SET family_hash = $3, secret_hash = $4, rotated_at = $5, expires_at = $6
        WHERE id = $1 AND coalesce(secret_hash, code_hash) = $2
        """;

    private const string EndLeastUsed = """
        DELETE FROM grants WHERE id IN (
            SELECT id FROM grants WHERE user_id = $1 AND app_id = $2 AND offline = $3 AND (family_hash IS NOT NULL) = $4
            ORDER BY rotated_at DESC LIMIT $5 OFFSET $5)
        """;

    private static readonly string s_findLive = $"""
        SELECT {AppTables.Grants.ColumnsOf("g")}, {Tables.UserWithGroups}, {AppTables.Apps.ColumnsOf("a")},
               (SELECT expires_at FROM sessions WHERE id = g.session_id)
        FROM grants g JOIN users u ON u.id = g.user_id JOIN apps a ON a.id = g.app_id
        WHERE g.id = $1 AND NOT u.disabled AND {IsLive} AND {PendingDeletions.NoneOf(DeletionKind.App, "a.id")}
        """;

    private static readonly string s_listLive = $"SELECT {AppTables.Grants.Columns} FROM grants g WHERE g.user_id = $1 AND {IsLive}";
    private static readonly string s_findConsent = $"SELECT {AppTables.Consents.Columns} FROM consents WHERE user_id = $1 AND app_id = $2";

    /// <summary>None if it has ended or expired, or if its owner is disabled or outside the app's groups.</summary>
    public async Task<OwnedGrant?> FindLiveAsync(Guid id, DateTime now)
    {
        var found = await database.FindAsync(new Sql(s_findLive, id, now), row =>
            new OwnedGrant(AppTables.Grants.Read(row), Tables.User(row), AppTables.Apps.Read(row)) { SessionEnd = row.TimeOrNull() });
        return found is not null && found.App.Admits(found.Owner) ? found : null;
    }

    public ValueTask<List<GrantRow>> ListLiveAsync(Guid userId, DateTime now) =>
        database.ListAsync(new Sql(s_listLive, userId, now), AppTables.Grants.Read);

    public Task<List<ConsentRow>> ListConsentsAsync(Guid userId) =>
        database.ReadAsync(db => db.Consents.Where(c => c.UserId == userId).ToListAsync());

    public Task<ConsentRow?> FindConsentAsync(Guid userId, string appId) =>
        database.FindAsync(new Sql(s_findConsent, userId, appId), AppTables.Consents.Read);

    /// <summary>
    /// <see cref="WriteResult.NotFound"/> if its request has been answered already, and <see cref="WriteResult.SessionEnded"/> if the
    /// user has just lost the session or the app.
    /// </summary>
    public Task<WriteResult> OpenAsync(Authority authority, NewGrant grant)
    {
        var row = grant.Row with { PasskeyId = authority.Provenance.PasskeyId, StepUpPasskeyId = authority.Provenance.StepUpPasskeyId };
        Sql[] steps =
        [
            Locks.App(row.AppId).OrElse(WriteResult.SessionEnded),
            .. grant.Answers is { } request ? [WaitingStore.Take(request)] : Array.Empty<Sql>(),
            .. StillAdmits(grant.App, grant.User).Select(check => check.OrElse(WriteResult.SessionEnded)),
            MakeRoom(row, redeemed: false),
            AppTables.Grants.Insert(row),
            Tables.Events.Insert(grant.Record),
        ];
        return !grant.Agreed ? database.CommitAsync(authority, row.UserId, steps) : database.WriteAsync(authority, row.UserId, async db =>
        {
            await RememberAsync(db, row);
            return await db.RunAsync(steps);
        });
    }

    /// <summary>Changes nothing unless the grant is live, and its newest refresh token, or the lack of one, is as it was read.</summary>
    public Task<WriteResult> RotateAsync(
        GrantRow read, AppRow app, byte[] familyHash, byte[] secretHash, DateTime now, DateTime expiresAt) => database.CommitAsync(
        AuthorityOf(read, now),
        read.UserId,
        [
            .. read.IsRedeemed ? Array.Empty<Sql>() : [MakeRoom(read, redeemed: true)],
            .. app.BackchannelLogoutUri is null ? Array.Empty<Sql>() : [LogoutStore.Expect(read, now)],
            new Sql(Rotate, read.Id, read.SecretHash ?? read.CodeHash, familyHash, secretHash, now, expiresAt).OrElse(WriteResult.NotFound),
        ]);

    /// <summary>Revokes a grant whose secrets two parties hold. The app is told, since its session may be the wrong party's.</summary>
    public Task<WriteResult> RevokeAsync(GrantRow grant, EventRow record) =>
        EndAsync(grant, record, (db, only) => new GrantRevocation(db, record.Time).GrantsAsync(only));

    /// <summary>Ends a grant at its app's own wish. An app may give its tokens up and keep its session, so it gets no logout.</summary>
    public Task<WriteResult> EndAsync(GrantRow grant, EventRow record) => EndAsync(grant, record, (_, only) => only.ExecuteDeleteAsync());

    /// <summary>Removes a user's consent to an app and all its grants. The record is kept if there was anything to remove.</summary>
    public Task<WriteResult> WithdrawAsync(Authority authority, Guid userId, string appId, EventRow record) =>
        database.WriteAsync(authority, userId, async db =>
        {
            var removed = await ConsentOf(db, userId, appId).ExecuteDeleteAsync()
                + await new GrantRevocation(db, record.Time).AppAsync(appId, [userId]);
            db.Events.AddRange(removed > 0 ? [record] : []);
            return removed > 0 || await db.Apps.AnyAsync(a => a.Id == appId) ? WriteResult.Done : WriteResult.NotFound;
        });

    /// <summary>A token that an app got for itself has no grant. Once revoked, it is remembered as a ceremony is once spent.</summary>
    public Task SpendAsync(SpentCeremonyRow token, EventRow record) => database.WriteAsync(async db =>
    {
        db.Events.Add(record);
        return await db.TryInsertAsync(token) ? WriteResult.Done : WriteResult.CeremonyUsed;
    });

    public Task<bool> IsSpentAsync(SpentCeremonyRow token) =>
        database.ReadAsync(db => db.SpentCeremonies.AnyAsync(c => c.ExpiresAt == token.ExpiresAt && c.Id == token.Id));

    private Task<WriteResult> EndAsync(GrantRow grant, EventRow record, Func<PasskeyDb, IQueryable<GrantRow>, Task> end) =>
        database.WriteAsync(AuthorityOf(grant, record.Time), grant.UserId, async db =>
        {
            await end(db, db.Grants.Where(g => g.Id == grant.Id));
            db.Events.Add(record);
            return WriteResult.Done;
        });

    // Disabling a user, and taking them out of the app's groups, both delete the grant.
    private static Authority AuthorityOf(GrantRow grant, DateTime now) =>
        new(grant.UserId, new Sql($"SELECT 1 FROM grants g WHERE g.id = $1 AND {IsLive}", grant.Id, now));

    // The rule stands in AppRow. This asks whether what it was applied to is still so, and is no new app under the same id.
    private static IEnumerable<Sql> StillAdmits(AppRow app, UserRow user)
    {
        yield return new Sql("SELECT 1 FROM apps WHERE id = $1 AND groups = $2 AND created_at = $3", app.Id, app.Groups, app.CreatedAt);
        if (app.Groups is not [])
        {
            var group = user.GroupAmong(app.Groups) ?? "";
            yield return new Sql("SELECT 1 FROM memberships WHERE user_id = $1 AND group_name = $2", user.Id, group);
        }
    }

    private static IQueryable<ConsentRow> ConsentOf(PasskeyDb db, Guid userId, string appId) =>
        db.Consents.Where(c => c.UserId == userId && c.AppId == appId);

    private static Sql MakeRoom(GrantRow next, bool redeemed) =>
        new(EndLeastUsed, next.UserId, next.AppId, next.Offline, redeemed, GrantRow.MaxPerUserAndApp - 1);

    private static async Task RememberAsync(PasskeyDb db, GrantRow grant)
    {
        var earlier = await ConsentOf(db, grant.UserId, grant.AppId).SingleOrDefaultAsync();
        var consent = new ConsentRow(grant.UserId, grant.AppId, [.. (earlier?.Scopes ?? []).Union(grant.Scopes)], grant.CreatedAt);
        db.Entry(consent).State = earlier is null ? EntityState.Added : EntityState.Modified;
    }
}
