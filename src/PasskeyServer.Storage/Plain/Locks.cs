namespace PasskeyServer.Storage;

/// <summary>What a transaction can hold until it ends, in the order in which it must take them.</summary>
internal static class Locks
{
    /// <summary>Makes other changes to this account wait.</summary>
    public static Sql User(Guid id) =>
        new("SELECT 1 FROM users WHERE id = $1", id) { Locking = "SELECT 1 FROM users WHERE id = $1 FOR NO KEY UPDATE" };

    /// <summary>Makes those who would remove an admin take turns. The number spells "admins".</summary>
    public static Sql Admins { get; } = new("SELECT 1") { Locking = "SELECT pg_advisory_xact_lock(x'61646d696e73'::bigint)" };

    /// <summary>An address in any of its spellings, which no index can guard.</summary>
    public static Sql Mailbox(string emailKey) =>
        new("SELECT $1", Mailboxes.AsciiSpelling(emailKey)) { Locking = "SELECT pg_advisory_xact_lock(hashtextextended($1, 0))" };

    /// <summary>Makes instances take turns at apps' refusals, which each has in its own order. The number spells "refusals".</summary>
    public static Sql Refusals { get; } = new("SELECT 1") { Locking = "SELECT pg_advisory_xact_lock(x'7265667573616c73'::bigint)" };

    /// <summary>Keeps an app as it is. The lock is shared, so that its sign-ins do not wait for one another.</summary>
    public static Sql App(string id) =>
        new("SELECT 1 FROM apps WHERE id = $1", id) { Locking = "SELECT 1 FROM apps WHERE id = $1 FOR SHARE" };
}
