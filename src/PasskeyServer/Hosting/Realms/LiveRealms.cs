using System.Collections.Concurrent;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;
using PasskeyServer.Variables;

namespace PasskeyServer.Hosting.Realms;

/// <summary>Makes the realms that are served those that the folder holds. A file that is wrong leaves its realm as it was.</summary>
internal sealed class LiveRealms : IAsyncDisposable
{
    private static readonly TimeSpan s_longestStop = TimeSpan.FromSeconds(30);

    private readonly LiveSettings _server;
    private readonly IServiceProvider _front;
    private readonly RealmNews _news;
    private readonly Lock _changing = new();
    private readonly ConcurrentDictionary<Task, bool> _retiring = [];
    private readonly Lazy<Task> _firstRead;
    private volatile RealmTable _table;
    private bool _closed;

    public LiveRealms(LiveSettings server, IServiceProvider front, RealmNews news)
    {
        (_server, _front, _news) = (server, front, news);
        _table = new RealmTable(server.CurrentValue, []);
        _firstRead = new(() =>
        {
            using var detached = ExecutionContext.SuppressFlow();
            return Task.Run(Refresh);
        });
    }

    public RealmTable Table => _table;

    /// <summary>The start does not wait for the folder.</summary>
    public Task FirstRead => _firstRead.Value;

    /// <summary>Ends when the realms that have been removed or replaced so far have stopped.</summary>
    public Task Retirements => Task.WhenAll(_retiring.Keys);

    /// <summary>Ends when the table can say whose a host is.</summary>
    public Task KnowsAsync(string host) => host.Length == 0 || _table.TryFindByHost(host, out _) ? Task.CompletedTask : FirstRead;

    public void Refresh()
    {
        lock (_changing)
        {
            try
            {
                if (!_closed)
                {
                    var folder = new RealmFolder(_server.CurrentValue.Hosting.RealmsDir!);
                    _news.OfFolder(folder.Strays);
                    while (Serve(Follow(folder)))
                    {
                        // The realm that went may have held a host or a database that another was refused for.
                    }
                }
            }
            catch (VariableException fault)
            {
                // A volume that is away for a moment is no wish to remove every realm.
                _news.OfFolder(fault.Problems);
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        lock (_changing)
        {
            _closed = true;
            Serve([]);
        }

        await Retirements.WaitAsync(s_longestStop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private List<Realm> Follow(RealmFolder folder)
    {
        var realms = _table.ByName.Where(realm => folder.Files.ContainsKey(realm.Key)).ToDictionary();
        _news.OfRemoval(_table.ByName.Keys.Except(realms.Keys), folder.Files);

        List<RealmReading> fresh = [];
        foreach (var (name, path) in folder.Files)
        {
            try
            {
                if (!realms.TryGetValue(name, out var realm) || realm.Settings.Sources.DotEnv.Path != path || !FollowsInPlace(realm))
                {
                    fresh.Add(folder.Read(name, _server));
                }
            }
            catch (Exception fault)
            {
                // Not even a bug that one file brings out may keep the others from being read.
                _news.OfCrash(name, fault);
            }
        }

        foreach (var reading in RealmConflicts.Judge(fresh, [_server.CurrentValue, .. realms.Values.Select(r => r.Settings.CurrentValue)]))
        {
            _news.OfReading(reading, isServed: realms.ContainsKey(reading.Name));
            if (reading is { Problems: [], Settings: { } settings })
            {
                realms[reading.Name] = new Realm(settings, StartAsync, _front.GetRequiredService<TimeProvider>());
            }
        }

        return [.. realms.Values];
    }

    // Live variables change under the running server, which keeps its counts of wrong guesses. Any other takes a new server.
    private bool FollowsInPlace(Realm realm)
    {
        var result = realm.Settings.Reload();
        if (result.NeedRestart.Count > 0 || realm.Running is { HasStopped: true })
        {
            return false;
        }

        _news.OfReload(realm.Settings.CurrentValue, result);
        return true;
    }

    /// <summary>True if that retires any.</summary>
    private bool Serve(List<Realm> realms)
    {
        List<Realm> gone = [.. _table.ByName.Values.Except(realms)];
        _table = new RealmTable(_server.CurrentValue, realms);
        foreach (var retirement in gone.Select(realm => Task.Run(() => RetireAsync(realm))))
        {
            _retiring[retirement] = true;
            retirement.ContinueWith(ended => _retiring.TryRemove(ended, out _), TaskScheduler.Default);
        }

        return gone.Count > 0;
    }

    private async Task RetireAsync(Realm realm)
    {
        try
        {
            await realm.RetireAsync();
        }
        catch (Exception fault)
        {
            _news.OfCrash(realm.Name, fault);
        }
    }

    private async Task<RealmServer?> StartAsync(LiveSettings settings)
    {
        var name = settings.CurrentValue.Realm!;
        try
        {
            var server = await RealmServer.StartAsync(settings, _front, OwnerOf);
            _news.OfStart(name, failure: null);
            return server;
        }
        catch (Exception fault) when ((fault as StartupException ?? (Exception?)Database.FaultBehind(fault)) is { } cause)
        {
            _news.OfStart(name, cause is StartupException ? cause.Message : $"The database cannot be used: {cause.Message}");
        }
        catch (Exception fault)
        {
            _news.OfCrash(name, fault);
        }

        return null;
    }

    private string? OwnerOf(string rpId) => _table.TryFindByRpId(rpId, out var realm) ? realm?.Name ?? RealmFolder.DefaultName : null;
}
