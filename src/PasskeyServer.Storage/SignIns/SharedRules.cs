using System.Data.Common;
using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Runs <see cref="SignInSql"/>'s rules inside other transactions, so that each rule stands once.</summary>
internal static class SharedRules
{
    /// <summary>Moves the passkey's counter and spends the ceremony, or says why not.</summary>
    public static async Task<WriteResult> UsePasskeyAsync(this PasskeyDb db, PasskeyUse use)
    {
        DbParameter[] Subject() =>
        [
            db.Parameter("passkey", use.PasskeyId),
            db.Parameter("user", use.OwnerId),
            db.Parameter("ceremony_expiry", use.Ceremony.ExpiresAt),
            db.Parameter("ceremony", use.Ceremony.Id),
        ];

        DbParameter[] changes =
        [
            db.Parameter("count", use.SignCount),
            db.Parameter("must_rise", use.CounterMustRise),
            db.Parameter("eligible", use.BackupEligible),
            db.Parameter("backed_up", use.BackedUp),
            db.Parameter("now", use.Time),
        ];
        if (await db.Database.ExecuteSqlRawAsync(SignInSql.MoveCounter, Subject().Concat(changes)) == 0)
        {
            return Enum.Parse<WriteResult>((await db.Database.SqlQueryRaw<string>(SignInSql.WhyRefused, [.. Subject()]).ToListAsync())[0]);
        }

        db.Add(use.Ceremony);
        return WriteResult.Done;
    }

    public static Task MakeRoomForSessionAsync(this PasskeyDb db, Guid userId) => db.Database.ExecuteSqlRawAsync(
        SignInSql.EndOldestSessions, db.Parameter("user", userId), db.Parameter("keep", SessionRow.MaxPerUser - 1));
}
