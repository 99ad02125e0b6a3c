using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed record OwnedGrant(GrantRow Row, UserRow Owner, AppRow App)
{
    /// <summary>When its session expires. None if that is gone.</summary>
    public DateTime? SessionEnd { get; init; }
}

/// <param name="Agreed">Whether the user was asked and said yes, which is then remembered.</param>
internal sealed record NewGrant(GrantRow Row, bool Agreed, EventRow Record)
{
    /// <summary>The request that it answers, which works once.</summary>
    public IWaitingRequest? Answers { get; init; }
}

/// <summary>What users have granted to apps.</summary>
internal sealed class GrantStore(Database database)
{
    /// <summary>None if it has ended or expired, or if its owner is disabled or outside the app's groups.</summary>
    public async Task<OwnedGrant?> FindLiveAsync(Guid id, DateTime now)
    {
        var found = await database.ReadAsync(db =>
            (from grant in Live(db, now)
             join user in db.Users on grant.UserId equals user.Id
             join app in db.Apps on grant.AppId equals app.Id
             where grant.Id == id && !user.Disabled
             select new OwnedGrant(grant, user, app)
             {
                 SessionEnd = db.Sessions.Where(s => s.Id == grant.SessionId).Max(s => (DateTime?)s.ExpiresAt),
             }).SingleOrDefaultAsync());
        return found is not null && found.App.Admits(found.Owner) ? found : null;
    }

    public Task<List<GrantRow>> ListLiveAsync(Guid userId, DateTime now) =>
        database.ReadAsync(db => Live(db, now).Where(g => g.UserId == userId).ToListAsync());

    public Task<List<ConsentRow>> ListConsentsAsync(Guid userId) =>
        database.ReadAsync(db => db.Consents.Where(c => c.UserId == userId).ToListAsync());

    public Task<ConsentRow?> FindConsentAsync(Guid userId, string appId) =>
        database.ReadAsync(db => ConsentOf(db, userId, appId).SingleOrDefaultAsync());

    /// <summary>
    /// <see cref="WriteResult.NotFound"/> if its request has been answered already, and <see cref="WriteResult.SessionEnded"/> if the
    /// user has just lost the session or the app.
    /// </summary>
    public Task<WriteResult> OpenAsync(Authority authority, NewGrant grant) => database.WriteAsync(authority, grant.Row.UserId, async db =>
    {
        var row = grant.Row;
        if (!await db.HoldAppAsync(row.AppId))
        {
            return WriteResult.SessionEnded;
        }

        if (grant.Answers is { } request && !await WaitingStore.TakeAsync(db, request))
        {
            return WriteResult.NotFound;
        }

        var user = await db.Users.SingleAsync(u => u.Id == row.UserId);
        if (!(await db.Apps.SingleAsync(a => a.Id == row.AppId)).Admits(user))
        {
            return WriteResult.SessionEnded;
        }

        await MakeRoomAsync(db, row, redeemed: false);
        if (grant.Agreed)
        {
            await RememberAsync(db, row);
        }

        db.AddRange(row, grant.Record);
        return WriteResult.Done;
    });

    /// <summary>Changes nothing unless the grant is live, and its newest refresh token, or the lack of one, is as it was read.</summary>
    public Task<WriteResult> RotateAsync(
        GrantRow read, AppRow app, byte[] familyHash, byte[] secretHash, DateTime now, DateTime expiresAt) =>
        database.WriteAsync(new LiveGrant(read, now), read.UserId, async db =>
        {
            if (!read.IsRedeemed)
            {
                await MakeRoomAsync(db, read, redeemed: true);
            }

            if (app.BackchannelLogoutUri is not null)
            {
                await LogoutStore.ExpectAsync(db, read, now);
            }

            return await db.Grants.Where(g => g.Id == read.Id && g.SecretHash == read.SecretHash).ExecuteUpdateAsync(set => set
                .SetProperty(g => g.FamilyHash, familyHash)
                .SetProperty(g => g.SecretHash, secretHash)
                .SetProperty(g => g.RotatedAt, now)
                .SetProperty(g => g.ExpiresAt, expiresAt)) == 1
                ? WriteResult.Done
                : WriteResult.NotFound;
        });

    /// <summary>Ties one session's grants, and the logouts that its apps expect, to another of the same user.</summary>
    public Task MoveAsync(SessionRow from, SessionRow to, DateTime now) => database.WriteAsync(Authority.Of(to, now), to.UserId, async db =>
    {
        await Live(db, now).Where(g => g.UserId == to.UserId && g.SessionId == from.Id)
            .ExecuteUpdateAsync(set => set.SetProperty(g => g.SessionId, to.Id));
        await db.Logouts.Where(l => l.SessionId == from.Id).ExecuteUpdateAsync(set => set.SetProperty(l => l.SessionId, to.Id));
        return WriteResult.Done;
    });

    public Task<WriteResult> EndAsync(GrantRow grant, EventRow record) =>
        database.WriteAsync(new LiveGrant(grant, record.Time), grant.UserId, async db =>
        {
            await db.Grants.Where(g => g.Id == grant.Id).ExecuteDeleteAsync();
            db.Events.Add(record);
            return WriteResult.Done;
        });

    /// <summary>Removes a user's consent to an app and all its grants. The record is kept if there was anything to remove.</summary>
    public Task<WriteResult> WithdrawAsync(Authority authority, Guid userId, string appId, EventRow record) =>
        database.WriteAsync(authority, userId, async db =>
        {
            var removed = await ConsentOf(db, userId, appId).ExecuteDeleteAsync()
                + await db.Grants.Where(g => g.UserId == userId && g.AppId == appId).ExecuteDeleteAsync();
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

    // Asking for the session here ends a grant with it, in whichever way the session ends.
    private static IQueryable<GrantRow> Live(PasskeyDb db, DateTime now) => db.Grants.Where(g =>
        g.ExpiresAt > now && ((g.Offline && g.FamilyHash != null) || db.Sessions.Any(s => s.Id == g.SessionId && s.ExpiresAt > now)));

    private static IQueryable<ConsentRow> ConsentOf(PasskeyDb db, Guid userId, string appId) =>
        db.Consents.Where(c => c.UserId == userId && c.AppId == appId);

    private static Task<int> MakeRoomAsync(PasskeyDb db, GrantRow next, bool redeemed)
    {
        var alike = db.Grants
            .Where(g => g.UserId == next.UserId && g.AppId == next.AppId && g.Offline == next.Offline && g.FamilyHash != null == redeemed);
        var surplus = alike.OrderByDescending(g => g.RotatedAt).Skip(GrantRow.MaxPerUserAndApp - 1).Select(g => g.Id);
        return db.Grants.Where(g => surplus.Contains(g.Id)).ExecuteDeleteAsync();
    }

    private static async Task RememberAsync(PasskeyDb db, GrantRow grant)
    {
        var earlier = await ConsentOf(db, grant.UserId, grant.AppId).SingleOrDefaultAsync();
        var consent = new ConsentRow(grant.UserId, grant.AppId, [.. (earlier?.Scopes ?? []).Union(grant.Scopes)], grant.CreatedAt);
        db.Entry(consent).State = earlier is null ? EntityState.Added : EntityState.Modified;
    }

    // Disabling a user, and taking them out of the app's groups, both delete the grant.
    private sealed record LiveGrant(GrantRow Grant, DateTime Now) : Authority(Grant.UserId)
    {
        public override Task<bool> HoldsAsync(PasskeyDb db) => Live(db, Now).AnyAsync(g => g.Id == Grant.Id);
    }
}
