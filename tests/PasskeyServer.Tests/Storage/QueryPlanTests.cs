using System.Data.Common;
using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Storage;

/// <summary>Asks each database how it would run what the stores send. PASSKEY_TEST_USERS sets the size.</summary>
public partial class QueryPlanTests(ITestOutputHelper output)
{
    private static readonly int s_users =
        int.Parse(Environment.GetEnvironmentVariable("PASSKEY_TEST_USERS") ?? "20000", CultureInfo.InvariantCulture);

    [Theory]
    [BothStores]
    public async Task Lists_searches_and_sweeps_read_no_whole_table(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        await SeedAsync(server.Database, store);
        var planner = new Planner(store == Store.Sqlite ? "EXPLAIN QUERY PLAN " : "EXPLAIN ");
        var storage = server.Services.GetRequiredService<LiveSettings>().CurrentValue.Storage;
        using var database = Database.Create(storage.DataDir, storage.PostgresConnection);
        List<Sql> plain = [];
        (database.Interceptors, database.Watcher) = ([planner], plain.AddRange);
        var (users, events, sweeps) = (new UserStore(database), new EventStore(database), new SweepStore(database));
        var changes = new UserChanges(database, new ReservedNames(database, () => new byte[32]));
        var (user, other) = ((await users.FindByNameAsync("user5000"))!, (await users.FindByNameAsync("user5001"))!);
        var expired = DateTime.UnixEpoch.AddSeconds(600);
        EventRow Record(Guid? userId) => new() { Time = expired, Type = "", Actor = "", Outcome = "", UserId = userId };
        Dictionary<string, Func<Task>> work = new()
        {
            ["users"] = () => users.ListAsync(new(), "user9", 101),
            ["users by a common start"] = () => users.ListAsync(new("user", Guid.NewGuid()), "user9", 101),
            ["users by a rare start"] = () => users.ListAsync(new("user1234"), "", 101),
            ["users by address"] = () => users.ListAsync(new("77@example.org"), "", 101),
            ["users by external id"] = () => users.ListAsync(new(ExternalId: "x77"), "", 101),
            ["members of a group"] = () => users.ListAsync(new(Group: "g77"), "", 101),
            ["members of a group, searched"] = () => users.ListAsync(new("user", Group: "g77") { States = [AccountState.Active] }, "", 26),
            ["users in a rare state"] = () => users.ListAsync(new() { States = [AccountState.Disabled] }, "", 101),
            ["users in several states"] = () => users.ListAsync(new() { States = [AccountState.Active, AccountState.Invited] }, "", 101),
            ["admins"] = () => users.ListAsync(new() { AdminsOnly = true }, "", 101),
            ["groups"] = () => new GroupStore(database).ListAsync("g7", 101),
            ["counts of members"] = () => new GroupStore(database).CountMembersAsync(["g7", "g77"]),
            ["activity"] = () => new ActivityStore(database).OfAsync([user.Id, Guid.NewGuid()]),
            ["events"] = () => events.ListAsync(new(), long.MaxValue, 101),
            ["events of a user"] = () => events.ListAsync(new(user.Id, "signed_in", Refused: true), long.MaxValue, 101),
            ["events of a rare type"] = () => events.ListAsync(new(Type: "keys_reset"), long.MaxValue, 101),
            ["refusals"] = () => events.ListAsync(new(Type: "signed_in", Refused: true), long.MaxValue, 101),
            ["events of a minute"] = () => events.ListAsync(new(From: expired, Until: expired.AddMinutes(1)), long.MaxValue, 101),
            ["events by day"] = () => new CensusStore(database).EventsByDayAsync(expired, 2, "user_created"),
            ["sessions of a user"] = () => new SessionStore(database).ListAsync(user.Id, expired),
            ["a user by address"] = () => users.FindByEmailAsync("77@mühle.example"),
            ["an account for a sign-in"] = () => database.FindForSignInAsync("77@mühle.example"),
            ["a session"] = () => new SessionStore(database).FindLiveAsync(user.Id, expired),
            ["a grant"] = () => new GrantStore(database).FindLiveAsync(user.Id, expired),
            ["a passkey"] = () => database.SignIns.FindPasskeyAsync([1]),
            ["a token's use"] = () => database.CommitAsync(EnrollmentStore.Spend([1], expired)),
            ["a refusal"] = () => events.RecordRefusalAsync(Record(user.Id)),
            ["a refusal of nobody"] = () => events.RecordRefusalAsync(Record(null)),
            ["is an admin left"] = () => database.CommitAsync(Admins.OneIsLeft),
            ["an app's users"] = () => database.ReadAsync(db => db.NextUsersOfAsync("wiki")),
            ["revoke an app's users"] = () =>
                database.ChangeAsync(db => new GrantRevocation(db, expired).AppAsync("wiki", [user.Id, default])),
            ["revoke a session"] = () => new SessionStore(database).RevokeAsync(Authority.Standing, other.Id, other.Id, Record(null)),
            ["remove a passkey"] = () => new PasskeyStore(database).RemoveAsync(Authority.Standing, other.Id, null, 0, _ => Record(null)),
            ["reset a user"] = () => changes.ResetAsync(Authority.Standing, user.Id, Record(null), (_, _) => []),
            ["erase a user"] = () => changes.EraseAsync(Authority.Standing, user.Id, Record(null)),
            ["sweep ceremonies"] = () => sweeps.SweepCeremoniesAsync(expired, default),
            ["sweep sessions"] = () => sweeps.SweepSessionsAsync(expired, default),
            ["sweep tokens"] = () => sweeps.SweepEnrollmentsAsync(expired, default),
            ["sweep events"] = () => sweeps.SweepEventsAsync(expired, default),
        };

        foreach (var (name, run) in work)
        {
            planner.Lines.Clear();
            await run();
            var sent = plain.ToList();
            plain.Clear();
            database.Watcher = null;
            foreach (var sql in sent)
            {
                planner.Lines.AddRange(await database.ListAsync(sql with { Text = planner.Explain + sql.Text }, row => LineOf(row, store)));
            }

            database.Watcher = plain.AddRange;
            var plans = string.Join('\n', planner.Lines);
            output.WriteLine($"{name}:\n{plans}");
            Assert.NotEqual("", plans);
            Assert.DoesNotMatch(WholeTable(), plans);

            // A walk through every name shows as a search, too.
            Assert.True(!name.StartsWith("members", StringComparison.Ordinal) || plans.Contains("IX_memberships_group_name"), plans);
        }
    }

    private static string LineOf(Row row, Store store) =>
        store == Store.Sqlite ? (row.Number(), row.Number(), row.Number(), Line: row.Text()).Line : row.Text();

    private static async Task SeedAsync(Database database, Store store)
    {
        var (id, time) = store == Store.Sqlite
            ? ("CAST(printf('%016d', i) AS BLOB)", "i * 1000")
            : ("lpad(i::text, 32, '0')::uuid", "to_timestamp(i)");
        var bytes = store == Store.Sqlite ? id : "int4send(i)";
        (string Into, string Values)[] tables =
        [
            ("users (id, handle, username, username_key, display_name, external_id, email_key, disabled, created_at)",
                $"{id}, {bytes}, 'user' || i, 'user' || i, '', 'x' || i, i || '@example.org', false, {time}"),
            ("groups (name, name_key, created_at)", $"'g' || i, 'g' || i, {time}"),
            .. Enumerable.Range(0, 4).Select(k => ("memberships (user_id, group_name)", $"{id}, 'g' || (1 + (i + {k}) % {s_users})")),
            ("sessions (id, user_id, secret_hash, proof, created_at, authenticated_at, last_used_at, expires_at)",
                $"{id}, {id}, {bytes}, 0, {time}, {time}, {time}, {time}"),
            ("enrollments (hash, kind, user_id, email_key, created_at, expires_at)",
                $"{bytes}, 4, {id}, i || '@example.org', {time}, {time}"),
            ("events (time, type, actor, outcome, user_id)", $"{time}, 'signed_in', '', 'success', {id}"),
            ("passkeys (id, user_id, public_key, sign_count, name, transports, attested, created_at)",
                $"{bytes}, {id}, {bytes}, 0, '', {(store == Store.Sqlite ? "'[]'" : "'{{}}'")}, false, {time}"),
            ("spent_ceremonies (expires_at, id)", $"{time}, {id}"),
        ];
        await using var db = await database.OpenAsync();
        db.Database.SetCommandTimeout(600);
        foreach (var (into, values) in tables)
        {
            var sql = $"WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {s_users}) "
                + $"INSERT INTO {into} SELECT {values} FROM n";
            await db.Database.ExecuteSqlRawAsync(sql);
        }

        if (store == Store.Postgres)
        {
            await db.Database.ExecuteSqlRawAsync("ANALYZE");
        }
    }

    // EF Core calls a table by its initial, and the users' second use u0, unless that is a subquery with a limit, like its other names.
    // A virtual table is a list that was passed as a parameter.
    // PostgreSQL scans any table that is empty, at no cost; SQLite shows whether those have their index.
    // The index of admins holds nobody else. Pending deletions and webhooks (w) are few, and of farewells (f) one is looked for.
    [GeneratedRegex(
        @"Seq Scan(?! on pending_deletions)(?!.*cost=0\.00\.\.0\.00)"
        + @"|SCAN (?![wf]\b)([a-z]|(?<!(CO-ROUTINE|MATERIALIZE) u0\n(?s:.*))u0)\b(?! VIRTUAL TABLE| USING INDEX IX_users_admins)")]
    private static partial Regex WholeTable();

    /// <summary>Explains each command before it runs.</summary>
    private sealed class Planner(string explain) : DbCommandInterceptor
    {
        public string Explain => explain;

        public List<string> Lines { get; } = [];

        public override async ValueTask<InterceptionResult<DbDataReader>> ReaderExecutingAsync(
            DbCommand command, CommandEventData eventData, InterceptionResult<DbDataReader> result, CancellationToken cancellationToken)
        {
            await ExplainAsync(command);
            return result;
        }

        public override async ValueTask<InterceptionResult<int>> NonQueryExecutingAsync(
            DbCommand command, CommandEventData eventData, InterceptionResult<int> result, CancellationToken cancellationToken)
        {
            await ExplainAsync(command);
            return result;
        }

        private async Task ExplainAsync(DbCommand command)
        {
            var sql = command.CommandText;
            command.CommandText = explain + sql;
            await using (var rows = await command.ExecuteReaderAsync())
            {
                while (await rows.ReadAsync())
                {
                    Lines.Add(rows.GetString(rows.FieldCount - 1));
                }
            }

            command.CommandText = sql;
        }
    }
}
