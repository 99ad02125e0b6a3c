using System.Text.Json;
using PasskeyServer.Core;

namespace PasskeyServer.Ui;

/// <summary>Runs a core app in the browser: passes it events, and carries out its effects.</summary>
public abstract class CoreRunner<TEvent, TModel, TView>(IApp<TEvent, TModel, TView> app)
{
    private readonly AppCore<TEvent, TModel, TView> _core = new(app);
    private readonly Dictionary<int, CancellationTokenSource> _running = [];

    public event Action? Changed;

    public event Action<Exception>? Crashed;

    public TView View => _core.View;

    public void Send(TEvent e) => Perform(_core.Send(e));

    /// <summary>Called when the view has changed, before it is drawn.</summary>
    protected abstract void FollowView();

    private static Task<string?> AskPasskeyManager(EffectRequest request) =>
        Interop.PerformPasskeyEffect(request.Id, JsonSerializer.Serialize(request.Effect, CoreJson.Default.Effect));

    private static async Task<EffectOutput> AskServer(int id, Effect.Http http)
    {
        string[] headers = [.. http.Headers.Select(header => $"{header.Key}: {header.Value}")];
        using var answer = await Interop.PerformHttp(id, http.Method, http.Url, headers, http.Cookies, http.Body);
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
                return new EffectOutput.StoredValue(Interop.ReadValue(key));
            default:
                using (cancellation.Register(() => Interop.AbortEffect(request.Id)))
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
                    Interop.WriteValue(key, value);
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
            FollowView();
            Changed?.Invoke();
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
