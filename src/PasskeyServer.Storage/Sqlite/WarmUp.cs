using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage.Sqlite;

/// <summary>
/// EF Core builds its model and loads its code on first use, which takes a few hundred milliseconds. Inside a transaction, every
/// sign-in would wait for that. So each kind of statement first runs on a database in memory.
/// </summary>
internal static class WarmUp
{
    // EF Core's service provider compiles its factories after their second use, and the third use pays for that.
    private const int Rounds = 3;

    public static async Task RunAsync(DbContextOptions<SqliteDb> options)
    {
        for (var round = 0; round < Rounds; round++)
        {
            await RunStatementsAsync(options);
        }
    }

    private static async Task RunStatementsAsync(DbContextOptions<SqliteDb> options)
    {
        await using var db = new SqliteDb(options);
        db.Database.SetDbConnection(new SqliteConnection("Data Source=:memory:"), contextOwnsConnection: true);
        await using var transaction = await db.Database.BeginTransactionAsync();
        await db.RunAsync(new Sql("CREATE TABLE pending_deletions (kind INTEGER, subject TEXT, PRIMARY KEY (kind, subject))"));

        List<string> subjects = ["any"];
        var rows = db.PendingDeletions.Where(d => d.Kind == DeletionKind.App && subjects.Contains(d.Subject));
        db.Add(new PendingDeletionRow(DeletionKind.App, subjects[0]));
        await db.SaveChangesAsync();
        await rows.OrderBy(d => d.Subject).Take(1).ToListAsync();
        await rows.ExecuteUpdateAsync(set => set.SetProperty(d => d.Subject, d => d.Subject));
        await rows.ExecuteDeleteAsync();

        // Nearly every write adds an event. This one is tracked, and never saved.
        db.Add(new EventRow { Time = default, Type = "", Actor = "", Outcome = "" });
    }
}
