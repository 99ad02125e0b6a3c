namespace PasskeyServer.Storage;

/// <summary>The account that a typed name stands for, with its passkeys, oldest first.</summary>
internal sealed record NamedAccount(string UsernameKey, List<PasskeyDescriptor> Passkeys);

/// <summary>Finds the account for what was typed into a sign-in form: a username or a verified address.</summary>
internal static class SignInNames
{
    // The address comes first, since it was proved and anyone may have picked the username. A disabled account stands back.
    private const string ByAddressOrName = """
        SELECT CASE WHEN u.disabled THEN 2 ELSE 0 END AS precedence, u.username_key, p.id, p.transports, p.created_at
        FROM users u JOIN passkeys p ON p.user_id = u.id WHERE u.email_key = $1
        UNION ALL
        SELECT 1, u.username_key, p.id, p.transports, p.created_at
        FROM users u JOIN passkeys p ON p.user_id = u.id WHERE u.username_key = $1
        ORDER BY 5, 3
        """;

    /// <summary>None if no account with a passkey is meant. The queries depend on what was typed, and never on what is found.</summary>
    public static async Task<NamedAccount?> FindForSignInAsync(this Database database, string key)
    {
        if (!key.Contains('@'))
        {
            return await database.SignIns.ListDescriptorsAsync(key) is [_, ..] passkeys ? new NamedAccount(key, passkeys) : null;
        }

        // An address is found in any spelling of its domain, and among equals the one that was typed wins.
        List<(long Precedence, string UsernameKey, PasskeyDescriptor Passkey)> found = [];
        foreach (var spelling in Mailboxes.Spellings(key))
        {
            found.AddRange(await database.ListAsync(
                new Sql(ByAddressOrName, spelling), row => (row.Number(), row.Text(), new PasskeyDescriptor(row.Bytes(), row.List()))));
        }

        return found.GroupBy(item => (item.Precedence, item.UsernameKey), item => item.Passkey)
            .OrderBy(account => account.Key.Precedence)
            .Select(account => new NamedAccount(account.Key.UsernameKey, [.. account]))
            .FirstOrDefault();
    }
}
