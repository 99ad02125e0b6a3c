using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Changes, resets and erases users, with all that must follow.</summary>
internal sealed class UserChanges(Database database, ReservedNames reserved)
{
    /// <summary>Changes a user under its lock. The change gives the events to record.</summary>
    public Task<WriteResult> UpdateAsync(Authority by, Guid id, Func<UserRow, IEnumerable<EventRow>> change) =>
        database.WriteAsync(by, id, db => UpdateAsync(db, by, id, change));

    /// <summary>Renames a user whose name rightly belongs to somebody else, and so does not reserve it.</summary>
    public Task<WriteResult> VacateNameAsync(Authority by, Guid id, Func<UserRow, IEnumerable<EventRow>> change) =>
        database.WriteAsync(by, id, db => UpdateAsync(db, by, id, change, reservesName: false));

    /// <summary>Removes every way into an account, with a change that is given the removed passkeys and gives further events.</summary>
    public Task<WriteResult> ResetAsync(
        Authority by, Guid id, EventRow record, Func<UserRow, List<PasskeyRow>, IEnumerable<EventRow>> change) =>
        database.WriteAsync(by, id, async db =>
        {
            var removed = await new Revocation(db, record).AccountAsync(id);
            return await UpdateAsync(db, by, id, user => [.. change(user, removed), record]);
        });

    /// <summary>Removes the user with its passkeys, sessions, tokens and events. Only the record given remains.</summary>
    public async Task<WriteResult> EraseAsync(Authority by, Guid id, EventRow record)
    {
        var history = new ErasedHistory(database);
        var result = await database.WriteAsync(by, id, async db =>
        {
            // The history needs this lock, and an admin's revocation holds it while it deletes links to this account.
            await db.RunAsync(Locks.Admins);
            await RemoveAsync(db, id, record);
            await history.BeginAsync(db, id);
            return WriteResult.Done;
        });
        await history.FinishAsync(id);
        await database.ScrubAsync();
        return result;
    }

    /// <summary>The caller holds the user's lock.</summary>
    internal async Task<WriteResult> UpdateAsync(
        PasskeyDb db, Authority by, Guid id, Func<UserRow, IEnumerable<EventRow>> change, bool reservesName = true)
    {
        var user = await db.Users.AsTracking().SingleAsync(u => u.Id == id);
        var (wasDisabled, oldName, oldEmail, oldExternalId) = (user.Disabled, user.UsernameKey, user.EmailKey, user.ExternalId);
        var (oldGroups, wasAdmin) = (user.Groups, user.Admin);
        List<EventRow> records = [.. change(user)];
        db.Events.AddRange(records);
        if (await GroupStore.AdmitAsync(db, user, user.Groups.Except(oldGroups)) is not WriteResult.Done and var refusal)
        {
            return refusal;
        }

        if (user.Disabled != wasDisabled)
        {
            await new Revocation(db, records[0]).SuspendAsync(id);
        }

        if (user.Admin != wasAdmin)
        {
            var revocation = new Revocation(db, records[0]);
            await (user.Admin ? revocation.LinksAndCodesAsync(id) : revocation.AdminAsync(id));
            await db.FreeRecoveryQuotaAsync(id);
        }

        var claim = await db.RunAsync(Mailboxes.Claim(
            id, user.EmailKey == oldEmail ? null : user.EmailKey, user.UsernameKey == oldName ? null : user.UsernameKey,
            choseName: user.ChoseName));
        if (claim != WriteResult.Done)
        {
            return claim;
        }

        if (user.EmailKey != oldEmail)
        {
            await db.FreeRecoveryQuotaAsync(id);

            // A link that went to the old address, from us or from an administrator, must no longer open the account.
            await db.Enrollments.Where(e => e.UserId == id && (e.EmailKey != null || e.Kind == EnrollmentKind.Invitation))
                .ExecuteDeleteAsync();
        }

        var hasNewExternalId = user.ExternalId is not null && user.ExternalId != oldExternalId;
        if (hasNewExternalId && await db.Users.AnyAsync(u => u.ExternalId == user.ExternalId))
        {
            return WriteResult.ExternalIdTaken;
        }

        if (!await db.TrySaveAsync())
        {
            return user.UsernameKey != oldName ? WriteResult.UsernameTaken
                : hasNewExternalId ? WriteResult.ExternalIdTaken
                : WriteResult.EmailTaken;
        }

        return user.UsernameKey == oldName || !reservesName ? WriteResult.Done : await db.RunAsync(
        [
            .. by.Provenance.SessionId is null ? Array.Empty<Sql>() : [reserved.RefuseIfReserved(user.UsernameKey, id)],
            reserved.Reserve(oldName, id),
        ]);
    }

    private async Task RemoveAsync(PasskeyDb db, Guid id, EventRow record)
    {
        var user = await db.Users.SingleAsync(u => u.Id == id);
        await new Revocation(db, record).AccountAsync(id);

        // The revocation's own records would be about an account that is gone.
        db.ChangeTracker.Clear();
        await db.KeepFarewellAsync(id, user.ExternalId);
        await db.Users.Where(u => u.Id == id).ExecuteDeleteAsync();
        await db.RunAsync(
        [
            reserved.Reserve(user.UsernameKey, id),
            Deletions.Record(Deletions.OfUser(id)),
            Deletions.Record(Deletions.OfHandle(user.Handle)),
            .. user.ExternalId is null ? Array.Empty<Sql>() : [Deletions.Record(Deletions.OfExternalId(user.ExternalId))],
        ]);

        // Sign-up links hold the address too. Another account's links are that account's, and under its lock.
        var spellings = user.EmailKey is null ? [] : Mailboxes.Spellings(user.EmailKey);
        await db.Enrollments.Where(e => e.EmailKey != null && spellings.Contains(e.EmailKey) && e.Kind == EnrollmentKind.SignUpMail)
            .ExecuteDeleteAsync();
        db.Events.Add(record);
    }
}
