using Microsoft.EntityFrameworkCore;
using PasskeyServer.Benchmark.Driver;
using PasskeyServer.Benchmark.Reports;
using PasskeyServer.Benchmark.Subjects;
using PasskeyServer.Storage;

namespace PasskeyServer.Benchmark;

/// <summary>Times <c>migrate</c> on the first release's schema, where each account has an address and a passkey.</summary>
internal static class UpgradeTrial
{
    public static async Task<Upgrade> MeasureAsync(Subject subject, Plan plan, CancellationToken cancellation)
    {
        Console.Error.WriteLine($"{subject.Title}: upgrade with {plan.Large:N0} passkeys");
        await using var server = new Installation();
        await server.InstallAsync(subject, plan.Tuning);
        var pending = await SeedAsync(server, plan.Large);

        var upgrade = await server.RunAsync("migrate", cancellation);
        var idle = await server.RunAsync("migrate", cancellation);

        // An upgrade that skipped its work or dropped the rows would be quick too.
        using var database = server.OpenDatabase();
        return (await database.SchemaStatusAsync()).Pending.Count == 0 && await database.CountPasskeysAsync() == plan.Large
            ? new Upgrade(subject, plan.Large, pending, upgrade.TotalSeconds, idle.TotalSeconds)
            : throw new IOException("The upgrade left migrations pending, or lost passkeys.");
    }

    /// <summary>Gives the number of migrations that are left to apply.</summary>
    private static async Task<int> SeedAsync(Installation server, int passkeys)
    {
        using var database = server.OpenDatabase();
        await using (await database.LockForSetupAsync())
        {
            await using var db = await database.OpenAsync();
            if (db.Database.IsSqlite())
            {
                await db.Database.ExecuteSqlRawAsync("PRAGMA journal_mode = WAL");
            }

            await db.Database.MigrateAsync("Initial");
        }

        await Seeder.SeedAsync(database, [.. Enumerable.Range(0, passkeys).Select(number => new Member(number))], withEmail: true);
        return (await database.SchemaStatusAsync()).Pending.Count;
    }
}
