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
    private readonly Places _places = new();

    public event Action? Changed;

    public event Action<Exception>? Crashed;

    public RootView View => _core.View;

    public async Task StartAsync()
    {
        Browser.WatchSignIns(registered => Send(new AuthIntent.AdoptSession(registered)));
        using var page = await Browser.Surroundings();
        Browser.WatchAddress(url => Send(Places.WayToAddress(View) ?? Link(url)));
        Browser.WatchWaking(() =>
        {
            Send(new AuthIntent.CheckSession());
            Send(new AccountIntent.Refresh());
        });
        Send(Link(Browser.Address()));

        // Autofill is the form's to offer.
        var (passkeys, conditionalCreate) = (page.GetPropertyAsBoolean("passkeys"), page.GetPropertyAsBoolean("conditionalCreate"));
        var device = new Device(passkeys, Autofill: false, conditionalCreate, page.GetPropertyAsString("origin"));
        var session = page.GetPropertyAsBoolean("cookies") ? SessionMode.Cookie : SessionMode.Token;
        Send(new AuthIntent.Start(serverUrl, session, device) { IgnoreSession = page.GetPropertyAsBoolean("fresh") });
    }

    public void Send(AuthIntent intent) => Send(new RootIntent.Auth(intent));

    public void Send(AccountIntent intent) => Send(new RootIntent.Account(intent));

    private void Send(RootIntent intent) => Perform(_core.Send(intent));

    private static RootIntent.OpenLink Link(string url) => new(url) { AskFirst = true };

    private static Task<string?> AskPasskeyManager(EffectRequest request) =>
        Browser.PerformPasskeyEffect(request.Id, JsonSerializer.Serialize(request.Effect, CoreJson.Default.Effect));

    private static async Task<EffectOutput> AskServer(int id, Effect.Http http)
    {
        string[] headers = [.. http.Headers.Select(header => $"{header.Key}: {header.Value}")];
        using var answer = await Browser.PerformHttp(id, http.Method, http.Url, headers, http.Cookies, http.Body);
        return answer.GetPropertyAsString("body") is { } body
            ? new EffectOutput.HttpResponse(answer.GetPropertyAsInt32("status"), body)
            : new EffectOutput.HttpFailed();
    }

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
                    return request.Effect is Effect.Http http
                        ? await AskServer(request.Id, http)
                        : JsonSerializer.Deserialize((await AskPasskeyManager(request))!, CoreJson.Default.EffectOutput)!;
                }
        }
    }

    private void Perform(IReadOnlyList<EffectRequest> requests)
    {
        var changed = false;
        foreach (var request in requests)
        {
            switch (request.Effect)
            {
                case Effect.Render:
                    changed = true;
                    break;
                case Effect.Cancel(var id):
                    _running.GetValueOrDefault(id)?.Cancel();
                    break;
                case Effect.WriteValue(var key, var value):
                    Browser.WriteValue(key, value);
                    break;
                case Effect.SignalUnknownPasskey or Effect.SignalAccount:
                    _ = AskPasskeyManager(request);
                    break;
                default:
                    _ = ResolveAsync(request);
                    break;
            }
        }

        if (changed)
        {
            Draw();
        }
    }

    private void Draw()
    {
        if (_places.Follow(View) is { } way)
        {
            Send(way);
        }

        Changed?.Invoke();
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
