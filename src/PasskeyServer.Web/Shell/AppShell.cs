using System.Text.Json;
using PasskeyServer.Core;
using PasskeyServer.Core.Account;
using PasskeyServer.Core.Auth;

namespace PasskeyServer.Web.Shell;

/// <summary>Runs the core in the browser: passes it events, and carries out its effects.</summary>
internal sealed class AppShell(string serverUrl)
{
    private readonly AppCore<RootEvent, RootModel, RootView> _core = new(RootApp.Instance);
    private readonly Dictionary<int, CancellationTokenSource> _running = [];

    public event Action? Changed;

    public event Action<Exception>? Crashed;

    public RootView View => _core.View;

    public async Task StartAsync()
    {
        var start = JsonSerializer.Deserialize(await Browser.StartEvent(serverUrl), CoreJson.Default.AuthIntent)!;
        Browser.WatchLinks(url => Perform(_core.Send(new RootIntent.OpenLink(url))));
        Browser.WatchWaking(() =>
        {
            Send(new AuthIntent.CheckSession());
            Send(new AccountIntent.Refresh());
        });
        Send(start);
    }

    public void Send(AuthIntent intent) => Perform(_core.Send(new RootIntent.Auth(intent)));

    public void Send(AccountIntent intent) => Perform(_core.Send(new RootIntent.Account(intent)));

    private static Task<string?> AskBrowser(EffectRequest request) =>
        Browser.PerformEffect(request.Id, JsonSerializer.Serialize(request.Effect, CoreJson.Default.Effect));

    private static async Task<EffectOutput> OutputOf(EffectRequest request, CancellationToken cancellation)
    {
        switch (request.Effect)
        {
            case Effect.Now:
                return new EffectOutput.Time(DateTimeOffset.UtcNow);
            case Effect.Delay(var milliseconds):
                await Task.Delay(milliseconds, cancellation);
                return new EffectOutput.Elapsed();
            case Effect.ReadValue(var key):
                return new EffectOutput.StoredValue(Browser.ReadValue(key));
            default:
                using (cancellation.Register(() => Browser.AbortEffect(request.Id)))
                {
                    return JsonSerializer.Deserialize((await AskBrowser(request))!, CoreJson.Default.EffectOutput)!;
                }
        }
    }

    private void Perform(IReadOnlyList<EffectRequest> requests)
    {
        foreach (var request in requests)
        {
            switch (request.Effect)
            {
                case Effect.Render:
                    Changed?.Invoke();
                    break;
                case Effect.Cancel(var id):
                    _running.GetValueOrDefault(id)?.Cancel();
                    break;
                case Effect.WriteValue(var key, var value):
                    Browser.WriteValue(key, value);
                    break;
                case Effect.SignalUnknownPasskey or Effect.SignalAccount:
                    _ = AskBrowser(request);
                    break;
                default:
                    _ = ResolveAsync(request);
                    break;
            }
        }
    }

    private async Task ResolveAsync(EffectRequest request)
    {
        using var cancellation = _running[request.Id] = new CancellationTokenSource();
        try
        {
            // Never on the same stack: the rest of this batch of effects comes first.
            var output = await OutputOf(request, cancellation.Token).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            Perform(_core.Resolve(request.Id, output));
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // The core called it off, and wants no output.
        }
        catch (Exception error)
        {
            Crashed?.Invoke(error);
        }
        finally
        {
            _running.Remove(request.Id);
        }
    }
}
