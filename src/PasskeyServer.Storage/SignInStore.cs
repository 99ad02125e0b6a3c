namespace PasskeyServer.Storage;

internal sealed record PasskeyDescriptor(byte[] Id, string[] Transports);

internal sealed record OwnedPasskey(PasskeyRow Passkey, UserRow Owner);

internal sealed class SignInStore(Database database)
{
    private const string ListDescriptors = """
        SELECT p.id, p.transports FROM users u JOIN passkeys p ON p.user_id = u.id WHERE u.username_key = $1 ORDER BY p.created_at, p.id
        """;

    private static readonly string s_findPasskey = $"""
        SELECT {Tables.Passkeys.ColumnsOf("p")}, {Tables.UserWithGroups} FROM passkeys p JOIN users u ON u.id = p.user_id WHERE p.id = $1
        """;

    /// <summary>Oldest first. Empty for an unknown name.</summary>
    public ValueTask<List<PasskeyDescriptor>> ListDescriptorsAsync(string usernameKey) =>
        database.ListAsync(new Sql(ListDescriptors, usernameKey), row => new PasskeyDescriptor(row.Bytes(), row.List()));

    public Task<OwnedPasskey?> FindPasskeyAsync(byte[] credentialId) =>
        database.FindAsync(new Sql(s_findPasskey, credentialId), row => new OwnedPasskey(Tables.Passkeys.Read(row), Tables.User(row)));

    /// <summary>Records the use of a passkey and opens its session, all or nothing.</summary>
    public Task<WriteResult> CommitAsync(PasskeyUse use, SessionRow session) => database.CommitAsync(
        [Locks.User(use.OwnerId), .. use.Steps(), .. SessionStore.Open(session)]);
}
