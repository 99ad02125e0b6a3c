using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>A verified registration, as the database must record it.</summary>
/// <param name="IsDecoy">
/// Its id is a made-up one. That is refused at the same step as a real one, or the order would tell them apart.
/// </param>
internal sealed record NewPasskey(SpentCeremonyRow Ceremony, PasskeyRow Passkey, bool IsDecoy, IReadOnlyList<EventRow> Events)
{
    /// <summary>The account to make. Without one, the passkey joins the account that it names.</summary>
    public UserRow? NewUser { get; init; }

    /// <summary>For an existing account that has none yet.</summary>
    public string? Languages { get; init; }

    public byte[]? EnrollmentHash { get; init; }

    public SessionRow? Session { get; init; }
}

internal sealed class RegistrationStore(Database database)
{
    /// <summary>Spends the ceremony and the token, and stores the account, passkey, session and events: all or nothing.</summary>
    public Task<WriteResult> CommitAsync(Authority by, NewPasskey registration) => registration.NewUser is null
        ? database.WriteAsync(by, registration.Passkey.UserId, db => WriteAsync(db, registration))
        : database.WriteAsync(async db => await db.RestateAsync(registration.NewUser.Id, await WriteAsync(db, registration)));

    private static async Task<WriteResult> WriteAsync(PasskeyDb db, NewPasskey registration)
    {
        // First, so that a repeated request is told that, and not that its own first try has taken the name.
        if (!await db.TryInsertAsync(registration.Ceremony))
        {
            return WriteResult.CeremonyUsed;
        }

        var admitted = await AdmitAsync(db, registration);
        if (admitted != WriteResult.Done)
        {
            return admitted;
        }

        if (!await db.TryInsertAsync(registration.Passkey) || registration.IsDecoy)
        {
            return WriteResult.CredentialExists;
        }

        if (registration.Session is { } session)
        {
            db.Sessions.Add(session);
        }

        db.Events.AddRange(registration.Events);
        return WriteResult.Done;
    }

    private static async Task<WriteResult> AdmitAsync(PasskeyDb db, NewPasskey registration)
    {
        var (userId, now) = (registration.Passkey.UserId, registration.Passkey.CreatedAt);
        if (registration.EnrollmentHash is { } hash && !await EnrollmentStore.SpendAsync(db, hash, now))
        {
            return WriteResult.EnrollmentInvalid;
        }

        if (registration.NewUser is { } user)
        {
            return await db.TryClaimAsync(user) && await db.TryInsertAsync(user) ? WriteResult.Done : WriteResult.UsernameTaken;
        }

        if (await db.Users.AnyAsync(u => u.Id == userId && u.Disabled))
        {
            return WriteResult.AccountDisabled;
        }

        if (await db.Passkeys.CountAsync(p => p.UserId == userId) >= PasskeyRow.MaxPerUser)
        {
            return WriteResult.TooManyPasskeys;
        }

        if (registration.Languages is { } languages)
        {
            await db.Users.Where(u => u.Id == userId && u.Languages == null)
                .ExecuteUpdateAsync(set => set.SetProperty(u => u.Languages, languages));
        }

        if (registration.Session is not null)
        {
            await db.MakeRoomForSessionAsync(userId);
        }

        return WriteResult.Done;
    }
}
