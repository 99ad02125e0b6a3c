using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Hosting.Realms;

/// <summary>The realms that are served at one moment. Where one is asked for, null stands for the default realm.</summary>
internal sealed class RealmTable
{
    private readonly Dictionary<string, Realm?> _byHost = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, Realm?> _byInternalHost = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, Realm?> _byRpId = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, Realm?> _byCookieDomain = new(StringComparer.OrdinalIgnoreCase);

    public RealmTable(ServerSettings server, IEnumerable<Realm> realms)
    {
        ByName = realms.ToDictionary(realm => realm.Name);
        Add(server, null);
        foreach (var realm in ByName.Values)
        {
            Add(realm.Settings.CurrentValue, realm);
        }
    }

    /// <summary>Without the default realm.</summary>
    public IReadOnlyDictionary<string, Realm> ByName { get; }

    /// <summary>By the host of its <c>public_url</c> or its <c>internal_url</c>.</summary>
    public bool TryFindByHost(string host, out Realm? realm) =>
        _byHost.TryGetValue(host.TrimEnd('.'), out realm) || _byInternalHost.TryGetValue(host.TrimEnd('.'), out realm);

    public bool TryFindByRpId(string host, out Realm? realm) => _byRpId.TryGetValue(host.TrimEnd('.'), out realm);

    /// <summary>The realm whose session cookie browsers send to that host.</summary>
    public bool TryFindByCookie(string host, out Realm? realm)
    {
        var found = _byHost.TryGetValue(host.TrimEnd('.'), out realm);
        for (var domain = host.TrimEnd('.'); !found && domain.Length > 0; domain = domain.Split('.', 2).ElementAtOrDefault(1) ?? "")
        {
            found = _byCookieDomain.TryGetValue(domain, out realm);
        }

        return found;
    }

    private void Add(ServerSettings settings, Realm? realm)
    {
        _byHost.Add(WebNames.HostOf(settings.WebAuthn.PublicUrl), realm);
        _byRpId.Add(settings.WebAuthn.RpId, realm);
        if (settings.WebAuthn.InternalUrl is { } internalUrl)
        {
            _byInternalHost.Add(HostNames.Of(internalUrl), realm);
        }

        if (settings.Sessions.CookieDomain is { } domain)
        {
            _byCookieDomain.Add(domain, realm);
        }
    }
}
