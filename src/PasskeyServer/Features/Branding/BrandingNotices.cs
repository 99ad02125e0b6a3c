using Microsoft.Extensions.Options;
using PasskeyServer.Domain.Branding;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Features.Branding;

/// <summary>Logs what in <c>branding_dir</c> has no effect: at start, and when there is something new.</summary>
internal sealed partial class BrandingNotices(IOptionsMonitor<ServerSettings> settings, ILogger<BrandingNotices> log) : IHostedService
{
    private IReadOnlyList<string> _told = [];
    private IDisposable? _watch;

    public static IReadOnlyList<string> Of(ServerSettings settings) =>
        settings.Branding.Folder is null ? [] : [.. settings.Branding.Notices, .. Catalogs.Of(settings).Notices];

    public Task StartAsync(CancellationToken cancellationToken)
    {
        Tell(settings.CurrentValue);
        _watch = settings.OnChange(Tell);
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken)
    {
        _watch?.Dispose();
        return Task.CompletedTask;
    }

    private void Tell(ServerSettings current)
    {
        var notices = Of(current);
        foreach (var notice in notices.Except(_told))
        {
            LogNotice(notice);
        }

        _told = notices;
    }

    [LoggerMessage(LogLevel.Warning, "branding_dir: {Notice:l}")]
    private partial void LogNotice(string notice);
}
