using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed record UserActivity(AccountState State, int PasskeyCount, DateTime? LastSignInAt);

/// <summary>How much accounts are used. It is worked out when asked for, so that a sign-in need not write the user's row.</summary>
internal sealed class ActivityStore(Database database)
{
    /// <summary>The audit trail remembers removed passkeys and the first sign-in; a passkey outlasts the trail, and an import.</summary>
    public Task<Dictionary<Guid, UserActivity>> OfAsync(List<Guid> userIds) => database.ReadAsync(db => db.Users
        .Where(u => userIds.Contains(u.Id))
        .Select(u => new
        {
            u.Id,
            u.State,
            Count = db.Passkeys.Count(p => p.UserId == u.Id),
            Used = db.Passkeys.Where(p => p.UserId == u.Id).Max(p => p.LastUsedAt),
            // Joining the type to '' keeps the planner on the index by user.
            Recorded = db.Events
                .Where(e => e.UserId == u.Id && (e.Type + "" == "signed_in" || (e.Type + "" == "passkey_added" && e.Actor == "user")))
                .OrderByDescending(e => e.Id).Select(e => (DateTime?)e.Time).FirstOrDefault(),
        })
        .ToDictionaryAsync(row => row.Id, row => new UserActivity(row.State, row.Count, new[] { row.Used, row.Recorded }.Max())));
}
