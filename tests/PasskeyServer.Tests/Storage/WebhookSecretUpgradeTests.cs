using Microsoft.EntityFrameworkCore;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Storage;

public class WebhookSecretUpgradeTests
{
    [Theory]
    [BothStores]
    public async Task An_upgrade_leaves_an_old_secret_the_rest_of_its_day(Store store)
    {
        using var place = new Workplace();
        var postgres = store == Store.Postgres ? DatabaseUrl.ToConnectionString(await PostgresServer.CreateDatabaseAsync()) : null;
        using var database = Database.Create(place.Folder, postgres);
        await using (await database.LockForSetupAsync())
        {
            await using var db = await database.OpenAsync();
            await db.Database.MigrateAsync("Deliveries");
        }

        var (rotated, untouched, expiry) = (Guid.NewGuid(), Guid.NewGuid(), DateTime.UnixEpoch.AddDays(1));
        var none = store == Store.Sqlite ? "'[]'" : "'{}'";
        var insert = "INSERT INTO webhooks (id, url, types, paused, secret, created_at, position, start_id, stragglers, failures, "
            + $"given_up, expired) VALUES ($1, '', {none}, false, $2, $3, 0, 0, {none}, 0, 0, 0)";
        await database.CommitAsync(
            new Sql(insert, rotated, new byte[] { 2 }, DateTime.UnixEpoch),
            new Sql(insert, untouched, new byte[] { 3 }, DateTime.UnixEpoch),
            new Sql("UPDATE webhooks SET old_secret = $2, old_secret_expires_at = $3 WHERE id = $1", rotated, new byte[] { 1 }, expiry));

        await database.MigrateAsync();

        var secrets = new WebhookSecretStore(database);
        Assert.Equal([[1]], await secrets.ListOldAsync(rotated, expiry.AddSeconds(-1)));
        Assert.Empty(await secrets.ListOldAsync(untouched, DateTime.UnixEpoch));
        Assert.Equal(expiry, (await new WebhookStore(database).FindAsync(rotated))!.OldSecretExpiresAt);

        await new SweepStore(database).SweepWebhookSecretsAsync(expiry, default);
        Assert.Empty(await secrets.ListOldAsync(rotated, DateTime.UnixEpoch));
    }
}
