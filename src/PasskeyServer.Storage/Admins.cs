namespace PasskeyServer.Storage;

/// <summary>Whether anyone can open the console. An admin who is disabled, or has no passkey, cannot.</summary>
internal static class Admins
{
    private const string Usable = """
        SELECT 1 FROM users u
        WHERE u.admin AND NOT u.disabled AND EXISTS (SELECT 1 FROM passkeys p WHERE p.user_id = u.id)
        """;

    public static async Task<bool> HasAnAdminAsync(this Database database) =>
        await database.QueryAsync($"{Usable} LIMIT 1", _ => true) is not [];

    /// <summary>Comes last in its transaction. Of two admins who step down at once, the second waits, and sees the first gone.</summary>
    public static Sql[] OneIsLeft => [Locks.Admins, new Sql($"{Usable} LIMIT 1").OrElse(WriteResult.LastAdmin)];
}
