using Npgsql;
using NpgsqlTypes;

namespace PasskeyServer.Storage.Postgres;

internal sealed class PostgresSignInStore(PostgresConnections connections) : ISignInStore
{
    // One transaction and one round trip. The user's lock comes first, as for every change, and in a statement of its own, so that
    // the next one sees what the lock's last holder wrote. Every later part of that runs only if the counter moved.
    private const string Commit = $"""
        SELECT FROM users WHERE id = @user FOR NO KEY UPDATE;
        WITH moved AS ({SignInSql.MoveCounter} RETURNING 1),
             spent AS ({SignInSql.Spend} FROM moved),
             ended AS ({SignInSql.EndOldestSessions} AND EXISTS (SELECT FROM moved)),
             opened AS ({SignInSql.OpenSession} FROM moved)
        INSERT INTO {SignInSql.EventColumns}
        SELECT @now, e.type, e.actor, e.outcome, @user, @address, @passkey, e.detail
        FROM moved, unnest(@types, @actors, @outcomes, @details) AS e (type, actor, outcome, detail)
        """;

    private static readonly PasskeyReader s_rows = new(
        (row, i) => row.GetGuid(i), (row, i) => row.GetDateTime(i), (row, i) => row.GetFieldValue<string[]>(i));

    public async ValueTask<List<PasskeyDescriptor>> ListDescriptorsAsync(string usernameKey)
    {
        await using var command = connections.Source.CreateCommand(SignInSql.ListDescriptors);
        command.Parameters.Add(Value("name", usernameKey));
        await using var rows = await command.ExecuteReaderAsync();
        var descriptors = new List<PasskeyDescriptor>();
        while (await rows.ReadAsync())
        {
            descriptors.Add(s_rows.Descriptor(rows));
        }

        return descriptors;
    }

    public async ValueTask<OwnedPasskey?> FindPasskeyAsync(byte[] credentialId)
    {
        await using var command = connections.Source.CreateCommand(SignInSql.FindPasskey);
        command.Parameters.Add(Value("passkey", credentialId));
        await using var rows = await command.ExecuteReaderAsync();
        return await rows.ReadAsync() ? s_rows.Passkey(rows, credentialId) : null;
    }

    public async Task<WriteResult> CommitAsync(PasskeyUse use, SessionRow session)
    {
        try
        {
            await using var commit = Command(Commit, use);
            commit.Parameters.AddRange(Changes(use, session));
            if (await commit.ExecuteNonQueryAsync() > 0)
            {
                return WriteResult.Done;
            }
        }
        catch (PostgresException e) when (e is { SqlState: PostgresErrorCodes.UniqueViolation, TableName: "spent_ceremonies" })
        {
            return WriteResult.CeremonyUsed;
        }

        await using var why = Command(SignInSql.WhyRefused, use);
        return Enum.Parse<WriteResult>((string)(await why.ExecuteScalarAsync())!);
    }

    private static NpgsqlParameter[] Changes(PasskeyUse use, SessionRow session) =>
    [
        Value("count", use.SignCount),
        Value("must_rise", use.CounterMustRise),
        Value("eligible", use.BackupEligible),
        Value("backed_up", use.BackedUp),
        Value("now", use.Time),
        Value("keep", SessionRow.MaxPerUser - 1),
        Value("session", session.Id),
        Optional("family", NpgsqlDbType.Bytea, session.FamilyHash),
        Value("secret", session.SecretHash),
        Value("proof", (int)session.Proof),
        Value("session_expiry", session.ExpiresAt),
        Optional("agent", NpgsqlDbType.Text, session.UserAgent),
        Optional("address", NpgsqlDbType.Text, session.Address),
        Value("types", use.Events.Select(e => e.Type).ToArray()),
        Value("actors", use.Events.Select(e => e.Actor).ToArray()),
        Value("outcomes", use.Events.Select(e => e.Outcome).ToArray()),
        Value("details", use.Events.Select(e => e.Detail).ToArray()),
    ];

    private static NpgsqlParameter<T> Value<T>(string name, T value) => new(name, value);

    private static NpgsqlParameter Optional(string name, NpgsqlDbType type, object? value) =>
        new(name, type) { Value = value ?? DBNull.Value };

    private NpgsqlCommand Command(string sql, PasskeyUse use)
    {
        var command = connections.Source.CreateCommand(sql);
        command.Parameters.Add(Value("passkey", use.PasskeyId));
        command.Parameters.Add(Value("user", use.OwnerId));
        command.Parameters.Add(Value("ceremony_expiry", use.Ceremony.ExpiresAt));
        command.Parameters.Add(Value("ceremony", use.Ceremony.Id));
        return command;
    }
}
