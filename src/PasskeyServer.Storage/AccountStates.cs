namespace PasskeyServer.Storage;

/// <summary>The numbers are stored.</summary>
internal enum AccountState
{
    Active = 0,

    /// <summary>Has no passkey.</summary>
    Invited = 1,

    /// <summary>Has one device-bound passkey, and nothing to recover the account with.</summary>
    NoRecovery = 2,

    /// <summary>Has one device-bound passkey, and only an address to recover the account with.</summary>
    MailRecovery = 3,
    Disabled = 4,
}

/// <summary>
/// Keeps <see cref="UserRow.State"/> in step with the rows that it sums up. It is stored so that the few users in a state are
/// found among a million by an index. It decides no access.
/// </summary>
internal static class AccountStates
{
    /// <summary>Ends in the name of the column to match.</summary>
    public const string RestateWhere = $"UPDATE users SET state = {Rule} WHERE state <> {Rule} AND id";

    private const string Rule = """
        CASE
            WHEN disabled THEN 4
            WHEN NOT EXISTS (SELECT 1 FROM passkeys WHERE user_id = users.id) THEN 1
            WHEN (SELECT sum(CASE WHEN backup_eligible = FALSE THEN 1 ELSE 2 END) FROM passkeys WHERE user_id = users.id) > 1 THEN 0
            WHEN EXISTS (SELECT 1 FROM enrollments WHERE user_id = users.id AND kind = 3) THEN 0
            WHEN email IS NULL OR admin THEN 2
            ELSE 3
        END
        """;

    /// <summary>The last step of a change to an account, under its lock.</summary>
    public static Sql Restate(Guid userId) => new($"{RestateWhere} = $1", userId);
}
