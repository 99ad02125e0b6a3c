using System.Security.Cryptography;
using Microsoft.Extensions.Options;
using PasskeyServer.Domain.Enrollments;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Upkeep;

/// <summary>
/// An earlier release did not record which admin key made an invitation. Those end when any key goes that was configured at the
/// first start after the upgrade.
/// </summary>
internal sealed class EarlierInvitations(Database database, KeyRing keys, IOptionsMonitor<ServerSettings> settings) : IHostedService
{
    private const string Fact = "admin_keys_at_upgrade";
    private const string Rows = "FROM enrollments WHERE admin_id = $1";

    public async Task CheckAsync()
    {
        if (await database.ListAsync(new Sql($"SELECT 1 {Rows} LIMIT 1", EnrollmentRow.UnknownAdminKey), _ => true) is [])
        {
            return;
        }

        var facts = new FactStore(database);
        string[] configured = [.. settings.CurrentValue.Access.AdminApiKeys.Select(Fingerprint)];
        var recorded = await facts.GetAsync(Fact);
        if (recorded is null)
        {
            await facts.SetAsync(Fact, recorded = string.Join(' ', configured));
        }

        // With no key at the upgrade, the one that made them had gone already.
        if (recorded.Split(' ').Except(configured).Any())
        {
            await database.CommitAsync(new Sql($"DELETE {Rows}", EnrollmentRow.UnknownAdminKey));
        }
    }

    public Task StartAsync(CancellationToken cancellationToken) => CheckAsync();

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private string Fingerprint(string key) => Convert.ToHexString(HMACSHA256.HashData(keys.Current.AdminKeysKey, AdminKeyHashes.Of(key)));
}
