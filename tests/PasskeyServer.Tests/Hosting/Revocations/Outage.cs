using Microsoft.EntityFrameworkCore;
using PasskeyServer.Storage.Sqlite;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Hosting.Revocations;

/// <summary>Makes the database fail in the middle of work that takes several transactions.</summary>
internal sealed class Outage(TestServer server, string ending) : IAsyncDisposable
{
    /// <param name="unless">A condition in SQL under which the deletion still works.</param>
    public static async Task<Outage> OnDeleteAsync(TestServer server, string table, string unless)
    {
        var (begin, end) = server.Database is SqliteDatabase
            ? ($"CREATE TRIGGER outage BEFORE DELETE ON {table} WHEN NOT ({unless}) BEGIN SELECT RAISE(ABORT, 'outage'); END",
                "DROP TRIGGER outage")
            : ($"""
                CREATE FUNCTION outage() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN IF NOT ({unless.Replace("'", "''")}) THEN
                    RAISE ''outage''; END IF; RETURN OLD; END';
                CREATE TRIGGER outage BEFORE DELETE ON {table} FOR EACH ROW EXECUTE FUNCTION outage()
                """, "DROP FUNCTION outage CASCADE");
        await server.Database.ChangeAsync(db => db.Database.ExecuteSqlRawAsync(begin));
        return new Outage(server, end);
    }

    public async ValueTask DisposeAsync() => await server.Database.ChangeAsync(db => db.Database.ExecuteSqlRawAsync(ending));
}
