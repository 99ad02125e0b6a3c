using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Counts for the overview. Some read a whole table or index, so they are not for every request.</summary>
internal sealed class CensusStore(Database database)
{
    private const int PatienceSeconds = 120;

    public Task<Dictionary<AccountState, int>> UsersByStateAsync() => CountAsync(db => db.Users.IgnoreAutoIncludes()
        .GroupBy(u => u.State).Select(group => new { group.Key, Count = group.Count() }).ToDictionaryAsync(row => row.Key, row => row.Count));

    public Task<List<KeyValuePair<Guid?, int>>> PasskeysByModelAsync() => CountAsync(db => db.Passkeys
        .GroupBy(p => p.Aaguid).Select(group => new KeyValuePair<Guid?, int>(group.Key, group.Count())).ToListAsync());

    public Task<(int Groups, int Apps)> GroupsAndAppsAsync() =>
        database.ReadAsync(async db => (await db.LiveGroups().CountAsync(), await db.LiveApps().CountAsync()));

    /// <summary>For each day from the first, how often each of the types happened.</summary>
    public Task<List<long[]>> EventsByDayAsync(DateTime first, int days, params string[] types) => CountAsync(async db =>
    {
        List<long[]> counts = [];
        var from = await db.FirstIdFromAsync(first);
        for (var day = 1; day <= days; day++)
        {
            var until = await db.FirstIdFromAsync(first.AddDays(day), from);
            var sums = new long[types.Length];
            for (var i = 0; i < types.Length && from < until; i++)
            {
                var type = types[i];
                sums[i] = await db.Events.Where(e => e.Type == type && e.Id >= from && e.Id < until).SumAsync(e => e.Count ?? 1);
            }

            counts.Add(sums);
            from = until;
        }

        return counts;
    });

    private Task<T> CountAsync<T>(Func<PasskeyDb, Task<T>> count) => database.ReadAsync(db =>
    {
        db.Database.SetCommandTimeout(PatienceSeconds);
        return count(db);
    });
}
