using Microsoft.Extensions.Options;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

/// <summary>
/// Signs every browser out when the server starts with another <c>cookie_domain</c> than before. An older cookie would miss the hosts
/// that were added and still go to those that were dropped. And once the variable is unset, a value that other hosts have seen would
/// no longer need the <see cref="HomeCookie"/> beside it.
/// </summary>
internal sealed partial class CookieDomainGuard(
    Database database, IOptionsMonitor<ServerSettings> settings, ILogger<CookieDomainGuard> log) : IHostedService
{
    private const string Fact = "cookie_domain";

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        var facts = new FactStore(database);
        var (recorded, current) = (await facts.GetAsync(Fact), settings.CurrentValue.Sessions.CookieDomain ?? "");
        if (recorded == current)
        {
            return;
        }

        if (recorded is not null)
        {
            LogChanged(recorded, current, await new CookieSessionStore(database).EndAllAsync(cancellationToken));
        }

        // This comes last, so that a start that is interrupted does the rest next time.
        await facts.SetAsync(Fact, current);
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    [LoggerMessage(LogLevel.Warning, "cookie_domain has changed from '{Before}' to '{After}', so all cookie sessions have ended: {Count}.")]
    private partial void LogChanged(string before, string after, int count);
}
