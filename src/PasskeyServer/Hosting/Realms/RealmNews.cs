using System.Collections.Concurrent;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Variables;
using Serilog.Events;

namespace PasskeyServer.Hosting.Realms;

/// <summary>Logs what happens to realms. What stays wrong is said once.</summary>
internal sealed class RealmNews(Serilog.ILogger log)
{
    private readonly ConcurrentDictionary<(string Realm, string Topic), string[]> _said = [];

    public void OfFolder(IEnumerable<VariableProblem> problems)
    {
        foreach (var problem in Unsaid("", "folder", problems))
        {
            log.Warning("{Problem:l}", problem);
        }
    }

    public void OfReading(RealmReading reading, bool isServed)
    {
        Complain(reading.Name, reading.Problems, isServed);
        if (reading is { Problems: [], Settings.CurrentValue: var settings })
        {
            RealmLog.For(reading.Name, log).Information(
                "Serving the realm at {PublicUrl:l}. {Registration:l}",
                settings.WebAuthn.PublicUrl,
                settings.Access.Registration.Describe());
            Notify(settings);
        }
    }

    public void OfReload(ServerSettings settings, ReloadResult result)
    {
        Complain(settings.Realm!, result.Problems, isServed: true);
        Notify(settings);
        if (result.Applied.Count > 0)
        {
            RealmLog.For(settings.Realm!, log).Information("New settings are in effect: {Names:l}", string.Join(", ", result.Applied));
        }
    }

    public void OfRemoval(IEnumerable<string> removed, IReadOnlyDictionary<string, string> files)
    {
        foreach (var name in removed)
        {
            RealmLog.For(name, log).Information("The realm is no longer served, since its file has gone. Its data is kept.");
        }

        foreach (var key in _said.Keys.Where(key => key.Realm != "" && !files.ContainsKey(key.Realm)))
        {
            _said.TryRemove(key, out _);
        }
    }

    public void OfStart(string realm, string? failure)
    {
        foreach (var cause in Unsaid<string>(realm, "start", failure is null ? [] : [failure.Replace('\n', ' ')]))
        {
            RealmLog.For(realm, log).Error("The realm could not start, and answers 503 until it does. {Cause:l}", cause);
        }
    }

    public void OfCrash(string realm, Exception fault) => RealmLog.For(realm, log).Error(fault, "The realm failed unexpectedly.");

    private void Complain(string realm, IEnumerable<VariableProblem> problems, bool isServed)
    {
        foreach (var problem in Unsaid(realm, "file", problems))
        {
            RealmLog.For(realm, log).Write(
                isServed ? LogEventLevel.Warning : LogEventLevel.Error,
                isServed ? "Keeping the last good settings. {Problem:l}" : "The realm is not served. {Problem:l}",
                problem);
        }
    }

    private void Notify(ServerSettings settings)
    {
        foreach (var notice in Unsaid(settings.Realm!, "notices", settings.Notices))
        {
            RealmLog.For(settings.Realm!, log).Warning("{Notice:l}", notice);
        }
    }

    private IEnumerable<string> Unsaid<T>(string realm, string topic, IEnumerable<T> news)
    {
        var before = _said.GetValueOrDefault((realm, topic), []);
        return (_said[(realm, topic)] = [.. news.Select(item => $"{item}")]).Except(before);
    }
}
