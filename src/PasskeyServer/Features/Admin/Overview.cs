using PasskeyServer.Contracts;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Admin;

/// <summary>The server in figures. A small one is counted for each view; a large one's count is kept for a while.</summary>
internal sealed class Overview(CensusStore store, TimeProvider clock)
{
    public const int Days = 30;

    /// <summary>Of users and events together. Counting as many takes a few hundredths of a second.</summary>
    public const int MostRowsForEachView = 20_000;

    public static readonly TimeSpan Kept = TimeSpan.FromMinutes(5);

    /// <summary>How long a view waits for the next count before it makes do with the last, which may be days old.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly Lock _lock = new();
    private Task<Census>? _counting;
    private Census? _last;

    public async Task<AdminOverview> ReadAsync(Call call)
    {
        var (time, users, days, providers) = await CensusAsync(call.Now);
        var (groups, apps) = await store.GroupsAndAppsAsync();
        int Count(string state) => UserStateNames.StatesOf(state, call.Settings)!.Sum(users.GetValueOrDefault);
        var counts = new UserCounts(
            users.Values.Sum(), Count(UserStates.Invited), Count(UserStates.Active), Count(UserStates.Disabled), Count(UserStates.AtRisk));
        return new AdminOverview(time, counts, days, providers, groups, apps, CanMail: call.Settings.Mail is not null);
    }

    private Task<Census> CensusAsync(DateTime now)
    {
        lock (_lock)
        {
            if (_counting is { IsCompletedSuccessfully: true })
            {
                _last = _counting.Result;
            }

            var kept = _last is { Rows: > MostRowsForEachView } ? _last : null;
            if (kept is not null && now < kept.Time + Kept)
            {
                return Task.FromResult(kept);
            }

            if (_counting is not { IsCompleted: false })
            {
                // SQLite works on the caller's thread.
                _counting = Task.Run(() => CountAsync(now));
            }

            return kept is null ? _counting : NextOrLastAsync(_counting, kept);
        }
    }

    private async Task<Census> NextOrLastAsync(Task<Census> next, Census last)
    {
        await Task.WhenAny(next, Task.Delay(Patience, clock));
        return next.IsCompletedSuccessfully ? await next : last;
    }

    private async Task<Census> CountAsync(DateTime now)
    {
        var first = now.Date.AddDays(1 - Days);
        var days = await store.EventsByDayAsync(first, Days, EventTypes.SignedIn, EventTypes.SignInRefused, EventTypes.UserCreated);
        var providers =
            from model in await store.PasskeysByModelAsync()
            group model.Value by Providers.NameOf(model.Key.GetValueOrDefault()) into named
            orderby named.Sum() descending, named.Key
            select new ProviderCount(named.Sum(), named.Key);
        return new Census(
            now,
            await store.UsersByStateAsync(),
            [.. days.Select((sums, day) => new DayCounts(DateOnly.FromDateTime(first.AddDays(day)), sums[0], sums[1], (int)sums[2]))],
            [.. providers]);
    }

    private sealed record Census(DateTime Time, Dictionary<AccountState, int> Users, DayCounts[] Days, ProviderCount[] Providers)
    {
        public long Rows => Users.Values.Sum() + Days.Sum(day => day.SignIns + day.NewUsers);
    }
}
