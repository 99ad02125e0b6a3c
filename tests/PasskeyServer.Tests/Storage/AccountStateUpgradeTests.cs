using Microsoft.EntityFrameworkCore;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Storage;

public class AccountStateUpgradeTests
{
    /// <summary>Each passkey is given by whether it can be backed up, which an import may not know.</summary>
    private static readonly (Account Account, AccountState State)[] s_cases =
    [
        (new([]), AccountState.Invited),
        (new([], Token: EnrollmentKind.RecoveryCode), AccountState.Invited),
        (new([], Disabled: true), AccountState.Disabled),
        (new([true], Disabled: true), AccountState.Disabled),
        (new([true]), AccountState.Active),
        (new([null]), AccountState.Active),
        (new([false, false]), AccountState.Active),
        (new([false], Token: EnrollmentKind.RecoveryCode), AccountState.Active),
        (new([false], Token: EnrollmentKind.Invitation), AccountState.NoRecovery),
        (new([false], HasEmail: true, Admin: true), AccountState.NoRecovery),
        (new([false], HasEmail: true), AccountState.MailRecovery),
    ];

    [Theory]
    [BothStores]
    public async Task An_upgrade_gives_each_account_the_state_that_a_change_to_it_would(Store store)
    {
        using var place = new Workplace();
        var postgres = store == Store.Postgres ? DatabaseUrl.ToConnectionString(await PostgresServer.CreateDatabaseAsync()) : null;
        using var database = Database.Create(place.Folder, postgres);
        await using (await database.LockForSetupAsync())
        {
            await using var db = await database.OpenAsync();
            await db.Database.MigrateAsync("Admins");
        }

        var ids = s_cases.Select(_ => Guid.NewGuid()).ToList();
        await database.ChangeAsync(db => db.RunAsync([.. s_cases.SelectMany((one, i) => one.Account.Rows(ids[i]))]));
        async Task<IEnumerable<AccountState>> StatesAsync() =>
            (await database.ReadAsync(db => db.Users.ToListAsync())).OrderBy(user => ids.IndexOf(user.Id)).Select(user => user.State);

        await database.MigrateAsync();

        Assert.Equal(s_cases.Select(one => one.State), await StatesAsync());
        await database.CommitAsync([.. ids.Select(AccountStates.Restate)]);
        Assert.Equal(s_cases.Select(one => one.State), await StatesAsync());
    }

    private sealed record Account(
        bool?[] Passkeys, bool Disabled = false, bool HasEmail = false, bool Admin = false, EnrollmentKind? Token = null)
    {
        public IEnumerable<Sql> Rows(Guid id)
        {
            var (name, bytes, time) = ($"{id}", id.ToByteArray(), DateTime.UnixEpoch);
            yield return new(
                "INSERT INTO users (id, handle, username, username_key, display_name, email, disabled, admin, created_at) "
                + $"VALUES ($1, $2, $3, $3, $3, {(HasEmail ? "$3" : "NULL")}, $4, $5, $6)",
                id, bytes, name, Disabled, Admin, time);
            foreach (var synced in Passkeys)
            {
                yield return new(
                    "INSERT INTO passkeys (id, user_id, public_key, sign_count, name, transports, attested, backup_eligible, created_at) "
                    + $"VALUES ($1, $2, $1, 0, '', '{{}}', false, {synced?.ToString() ?? "NULL"}, $3)",
                    Guid.NewGuid().ToByteArray(), id, time);
            }

            if (Token is { } kind)
            {
                yield return new(
                    "INSERT INTO enrollments (hash, kind, user_id, created_at) VALUES ($1, $2, $3, $4)", bytes, (int)kind, id, time);
            }
        }
    }
}
