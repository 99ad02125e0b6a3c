using System.Collections.Concurrent;
using PasskeyServer.TestSupport.Proxies;

namespace PasskeyServer.ProcessTests.Proxies;

/// <summary>One site for each proxy, shared by the tests of the recipes, which run one at a time.</summary>
[CollectionDefinition]
public sealed class GatedSites : ICollectionFixture<GatedSites.Fixture>
{
    public static TheoryData<ProxyKind> EveryProxy => [.. Enum.GetValues<ProxyKind>()];

    public static TheoryData<ProxyKind> EveryCaddy => [ProxyKind.SystemCaddy, ProxyKind.CurrentCaddy];

    public sealed class Fixture : IAsyncDisposable
    {
        private readonly ConcurrentDictionary<ProxyKind, (GatedSite Site, Task Started)> _sites = new();

        public async ValueTask DisposeAsync()
        {
            foreach (var (site, _) in _sites.Values)
            {
                await site.DisposeAsync();
            }
        }

        /// <summary>Its app has forgotten the requests of earlier tests.</summary>
        internal async Task<GatedSite> BehindAsync(ProxyKind proxy)
        {
            var (site, started) = _sites.GetOrAdd(proxy, _ =>
            {
                var added = new GatedSite(proxy);
                return (added, added.StartAsync());
            });
            await started;
            site.Echo.Requests.Clear();
            return site;
        }
    }
}
