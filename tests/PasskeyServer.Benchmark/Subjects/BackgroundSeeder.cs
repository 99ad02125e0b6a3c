using Microsoft.EntityFrameworkCore;
using PasskeyServer.Contracts;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Postgres;
using PasskeyServer.Storage.Transfer;

namespace PasskeyServer.Benchmark.Subjects;

/// <summary>Gives every user an expired event, a place in a group, and a consent and an offline grant for each app.</summary>
internal static class BackgroundSeeder
{
    /// <summary>No sign-in makes an event of this type.</summary>
    public const string OldEventType = EventTypes.UserUpdated;

    private static readonly string[] s_scopes = ["openid", "offline_access"];

    public static async Task SeedAsync(Database database, string group, string[] apps)
    {
        // In no order, as in real use, where neighbouring rows lie on different pages of the indexes by user.
        var users = await database.ReadAsync(db => db.Users.Select(u => u.Id).ToArrayAsync());
        new Random(1).Shuffle(users);
        var now = DateTime.UtcNow;
        using var bulk = await BulkConnection.OpenAsync(database);
        Insert(bulk, Tables.Events, users.Select(user =>
            new EventRow { Time = now.AddYears(-10), Type = OldEventType, Actor = "user", Outcome = EventRow.Success, UserId = user }));
        Insert(bulk, Tables.Memberships, users.Select(user => new MembershipRow(user, group)));
        foreach (var app in apps)
        {
            Insert(bulk, AppTables.Consents, users.Select(user => new ConsentRow(user, app, s_scopes, now)));
            Insert(bulk, AppTables.Grants, users.Select((user, i) => Grant(user, app, now.AddSeconds(i - users.Length))));
        }

        // Otherwise the database would tidy up after this while it is being measured.
        Array.ForEach<string>(database is PostgresDatabase ? ["VACUUM ANALYZE", "CHECKPOINT"] : [], sql => bulk.Execute(sql));
        await database.ScrubAsync();
    }

    private static void Insert<T>(BulkConnection bulk, Table<T> table, IEnumerable<T> rows)
    {
        foreach (var chunk in rows.Chunk(100_000))
        {
            using var transaction = bulk.BeginWrite();
            bulk.Insert(table, chunk);
            transaction.Commit();
        }
    }

    private static GrantRow Grant(Guid user, string app, DateTime made) => new()
    {
        Id = Guid.CreateVersion7(made),
        AppId = app,
        UserId = user,
        SessionId = Guid.NewGuid(),
        Offline = true,
        Scopes = s_scopes,
        Resources = [],
        Proof = default,
        AuthenticatedAt = made,
        CodeHash = Guid.NewGuid().ToByteArray(),
        FamilyHash = Guid.NewGuid().ToByteArray(),
        SecretHash = Guid.NewGuid().ToByteArray(),
        CreatedAt = made,
        RotatedAt = made,
        ExpiresAt = made.AddYears(1),
    };
}
