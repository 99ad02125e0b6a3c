using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed class FactStore(Database database)
{
    public async Task<string?> GetAsync(string name)
    {
        var facts = await database.QueryAsync("SELECT name, value FROM facts", row => new FactRow(row.GetString(0), row.GetString(1)));
        return facts.Find(fact => fact.Name == name)?.Value;
    }

    public Task SetAsync(string name, string value) => database.ChangeAsync(db => db.Database.ExecuteSqlAsync(
        $"INSERT INTO facts (name, value) VALUES ({name}, {value}) ON CONFLICT (name) DO UPDATE SET value = excluded.value"));
}
