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

internal sealed class RegistrationStore(Database database, ReservedNames reserved)
{
    /// <summary>Spends the ceremony and the token, and stores the account, passkey, session and events: all or nothing.</summary>
    public Task<WriteResult> CommitAsync(Authority by, NewPasskey registration)
    {
        var passkey = registration.Passkey;
        Sql[] steps =
        [
            // First, so that a repeated request is told that, and not that its own first try has taken the name.
            Tables.Spend(registration.Ceremony),
            .. registration.EnrollmentHash is { } hash
                ? [.. RecoveryCodeStore.Confirm(passkey.UserId, hash), .. EnrollmentStore.Spend(hash, passkey.CreatedAt)]
                : Array.Empty<Sql>(),
            .. registration.NewUser is { } user ? Make(user) : Admit(passkey.UserId, registration.Languages),
            Tables.Passkeys.Insert(passkey, ifTaken: WriteResult.CredentialExists),
            .. registration.IsDecoy ? [new Sql("SELECT 1 WHERE FALSE").OrElse(WriteResult.CredentialExists)] : Array.Empty<Sql>(),
            .. OpenSession(registration),
            .. registration.Events.Select(record => Tables.Events.Insert(record)),
            AccountStates.Restate(passkey.UserId),
        ];
        return registration.NewUser is null ? database.CommitAsync(by, passkey.UserId, steps) : database.CommitAsync(steps);
    }

    private Sql[] Make(UserRow user) =>
    [
        .. Mailboxes.ClaimFor(user),
        Tables.Users.Insert(user, ifTaken: WriteResult.UsernameTaken),
        reserved.RefuseIfReserved(user.UsernameKey, user.Id),
    ];

    // A new account has no older sessions to end.
    private static Sql[] OpenSession(NewPasskey registration) => registration switch
    {
        { Session: null } => [],
        { NewUser: null } => SessionStore.Open(registration.Session),
        _ => [Tables.Sessions.Insert(registration.Session)],
    };

    private static IEnumerable<Sql> Admit(Guid userId, string? languages)
    {
        yield return UserStore.IsEnabled(userId);
        yield return new Sql("SELECT 1 WHERE (SELECT count(*) FROM passkeys WHERE user_id = $1) < $2", userId, PasskeyRow.MaxPerUser)
            .OrElse(WriteResult.TooManyPasskeys);
        if (languages is not null)
        {
            yield return new Sql("UPDATE users SET languages = $2 WHERE id = $1 AND languages IS NULL", userId, languages);
        }
    }
}
