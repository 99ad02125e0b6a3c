using System.Text.Encodings.Web;
using System.Text.Json;
using PasskeyServer.Core;
using PasskeyServer.Core.Account;
using PasskeyServer.Core.Auth;

namespace PasskeyServer.Shells.Tests.Generated;

/// <summary>Plays the shell for the core itself, with no bridge between, and writes each step down as a line of JSON.</summary>
internal sealed class Recording
{
    private static readonly DateTimeOffset s_now = new(2026, 1, 2, 3, 4, 5, 678, TimeSpan.FromHours(1));

    private readonly AppCore<RootEvent, RootModel, RootView> _core = new(RootApp.Instance);
    private readonly List<EffectRequest> _unanswered = [];
    private readonly Dictionary<string, string?> _store = [];

    /// <summary>Leaves text beyond ASCII unescaped.</summary>
    public static JsonSerializerOptions Readable { get; } = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public string Text { get; private set; } = "";

    public Recording Send(AuthIntent intent) => Send(new RootIntent.Auth(intent));

    public Recording Send(AccountIntent intent) => Send(new RootIntent.Account(intent));

    /// <summary>Answers the oldest unanswered request of this kind, even if it was cancelled.</summary>
    public Recording Answer<TEffect>(EffectOutput output) => Answer(_unanswered.First(request => request.Effect is TEffect), output);

    public Recording Answer(string path, EffectOutput output) =>
        Answer(_unanswered.First(request => request.Effect is Effect.Http http && new Uri(http.Url).AbsolutePath == path), output);

    public Recording Expect<TView>(MessageKey? message = null)
    {
        Assert.IsType<TView>(_core.View.Auth);
        Assert.Equal(message, _core.View.Auth.Message?.Key);
        return this;
    }

    private Recording Send(RootIntent intent) =>
        Write(new() { ["event"] = JsonSerializer.SerializeToNode(intent, CoreJson.Default.RootIntent) }, _core.Send(intent));

    private Recording Answer(EffectRequest request, EffectOutput output)
    {
        _unanswered.Remove(request);
        JsonObject step = new() { ["id"] = request.Id, ["output"] = JsonSerializer.SerializeToNode(output, CoreJson.Default.EffectOutput) };
        return Write(step, _core.Resolve(request.Id, output));
    }

    private Recording Write(JsonObject step, IReadOnlyList<EffectRequest> requests)
    {
        step["requests"] = JsonSerializer.SerializeToNode(requests, CoreJson.Default.IReadOnlyListEffectRequest);
        step["view"] = JsonSerializer.SerializeToNode(_core.View, CoreJson.Default.RootView);
        Text += $"{step.ToJsonString(Readable)}\n";
        foreach (var request in requests)
        {
            Perform(request);
        }

        return this;
    }

    private void Perform(EffectRequest request)
    {
        switch (request.Effect)
        {
            case Effect.Now:
                Answer(request, new EffectOutput.Time(s_now));
                break;
            case Effect.ReadValue(var key):
                Answer(request, new EffectOutput.StoredValue(_store.GetValueOrDefault(key)));
                break;
            case Effect.WriteValue(var key, var value):
                _store[key] = value;
                break;
            case { HasOutput: true }:
                _unanswered.Add(request);
                break;
        }
    }
}
