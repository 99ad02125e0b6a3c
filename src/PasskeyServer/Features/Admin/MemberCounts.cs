using System.Collections.Concurrent;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Admin;

/// <summary>How many members groups have. A large group's count is kept for a while, since making it reads every member.</summary>
internal sealed class MemberCounts(GroupStore store, TimeProvider clock)
{
    public const int MostForEachView = 1000;

    // By the group's making too: a new group may take a deleted one's name.
    private readonly ConcurrentDictionary<(string Name, DateTime Made), (int Members, DateTimeOffset Until)> _kept = new();

    /// <summary>By name.</summary>
    public async Task<Dictionary<string, int>> OfAsync(IEnumerable<GroupRow> groups)
    {
        var now = clock.GetUtcNow();
        Dictionary<string, int> counts = [];
        List<GroupRow> due = [];
        foreach (var group in groups)
        {
            if (_kept.TryGetValue(KeyOf(group), out var kept) && now < kept.Until)
            {
                counts[group.Name] = kept.Members;
            }
            else
            {
                due.Add(group);
            }
        }

        var counted = await store.CountMembersAsync(due.ConvertAll(group => group.Name));
        foreach (var group in due)
        {
            var members = counts[group.Name] = counted.GetValueOrDefault(group.Name);
            if (members > MostForEachView)
            {
                _kept[KeyOf(group)] = (members, now + Overview.Kept);
            }
        }

        return counts;
    }

    public void Forget(GroupRow group) => _kept.TryRemove(KeyOf(group), out _);

    private static (string, DateTime) KeyOf(GroupRow group) => (group.Name, group.CreatedAt);
}
