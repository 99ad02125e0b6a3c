using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>How many unused links of one kind may count at a time.</summary>
internal sealed record MailShares(int ForUserAndMailbox, int ForMailbox, int ForUser);

/// <summary>Stores the tokens that go by mail, and counts them.</summary>
internal sealed class MailingStore(Database database)
{
    /// <param name="shares">None for no limit.</param>
    /// <param name="record">Not kept for a sign-up, which has no account yet.</param>
    public Task<WriteResult> AddAsync(Authority by, EnrollmentRow token, MailingRow mailing, MailShares? shares, EventRow record)
    {
        return token.UserId is { } userId ? database.WriteAsync(by, userId, AddToAccountAsync) : database.WriteAsync(AddTokenAsync);

        async Task<WriteResult> AddToAccountAsync(PasskeyDb db)
        {
            db.Events.Add(record);

            // The address may have changed since it was looked up, and a link to the old one would outlive that change.
            // Whoever reads an admin's mail must not get the console with it.
            return token.Kind != EnrollmentKind.RecoveryMail
                || await db.Users.AnyAsync(u => u.Id == token.UserId && u.EmailKey == token.EmailKey && !u.Disabled && !u.Admin)
                ? await AddTokenAsync(db)
                : WriteResult.NotFound;
        }

        async Task<WriteResult> AddTokenAsync(PasskeyDb db)
        {
            await db.RunAsync(Locks.Mailbox(token.EmailKey!));
            db.AddRange(token, mailing);
            return shares is null || await HasRoomAsync(db, mailing, shares, token.CreatedAt) ? WriteResult.Done : WriteResult.ShareUsedUp;
        }
    }

    /// <summary>Deletes a token whose mail was not sent.</summary>
    /// <param name="stillCounts">Whether it goes on counting against the shares.</param>
    public Task RemoveAsync(EnrollmentRow token, bool stillCounts) => database.ChangeAsync(async db =>
    {
        await db.RunAsync(token.UserId is { } userId ? [Locks.User(userId)] : []);
        await db.Enrollments.Where(e => e.Hash == token.Hash).ExecuteDeleteAsync();
        await (stillCounts ? Task.CompletedTask : db.Mailings.Where(m => m.TokenHash == token.Hash).ExecuteDeleteAsync());
    });

    private static async Task<bool> HasRoomAsync(PasskeyDb db, MailingRow next, MailShares shares, DateTime now)
    {
        var counting = db.Mailings.Where(m => m.Kind == next.Kind && m.CountsUntil > now);
        var askers = await counting.Where(m => m.Mailbox == next.Mailbox).Select(m => m.UserId).ToListAsync();
        return askers.Count < shares.ForMailbox
            && askers.Count(asker => asker == next.UserId) < shares.ForUserAndMailbox
            && (next.UserId is null || await counting.CountAsync(m => m.UserId == next.UserId) < shares.ForUser);
    }
}
