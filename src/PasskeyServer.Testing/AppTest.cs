using PasskeyServer.Core;

namespace PasskeyServer.Testing;

public static class AppTest
{
    /// <summary>Plays the shell for an app. Fails if the script leaves an effect unasserted.</summary>
    public static void Run<TEvent, TModel, TView>(IApp<TEvent, TModel, TView> app, Action<AppTest<TEvent, TModel, TView>> script)
    {
        var test = new AppTest<TEvent, TModel, TView>(app);
        script(test);
        test.ExpectNoEffect();
    }
}

/// <summary>
/// Sends events, and asserts and resolves effects in the order in which the app asked for them.
/// Render is apart from that order, since it follows every change: <see cref="ExpectRender"/> checks it.
/// </summary>
public sealed class AppTest<TEvent, TModel, TView>
{
    private readonly AppCore<TEvent, TModel, TView> _core;
    private readonly Queue<EffectRequest> _unasserted = new();
    private readonly List<EffectRequest> _unanswered = [];
    private readonly List<TEvent> _events = [];
    private bool _rendered;

    internal AppTest(IApp<TEvent, TModel, TView> app) => _core = new(app, _events.Add);

    public TView View => _core.View;

    /// <summary>Every event so far, the app's own included.</summary>
    public IReadOnlyList<TEvent> Events => _events;

    /// <summary>Sends an event. Every earlier effect must have been asserted, though it may still be pending.</summary>
    public AppTest<TEvent, TModel, TView> Send(TEvent e) => ExpectNoEffect().Receive(_core.Send(e));

    /// <summary>Asserts the next effect, and leaves it pending.</summary>
    public AppTest<TEvent, TModel, TView> Expect<TEffect>(Action<TEffect>? check = null)
        where TEffect : Effect
    {
        var effect = Take(typeof(TEffect).Name, effect => effect is TEffect);
        check?.Invoke((TEffect)effect);
        return this;
    }

    /// <summary>Asserts that the next effect is a request such as <c>POST /v1/login/challenge</c>, and leaves it pending.</summary>
    /// <param name="body">The exact body, if it matters.</param>
    public AppTest<TEvent, TModel, TView> ExpectHttp(string route, string? body = null)
    {
        var http = (Effect.Http)Take(route, effect => effect is Effect.Http && Describe(effect) == route);
        return body is null || body == http.Body ? this : throw new AppTestException(body, http.Body ?? "no body");
    }

    /// <summary>Answers the latest asserted effect that takes such an output, even a cancelled one: that is a late answer.</summary>
    public AppTest<TEvent, TModel, TView> Resolve(EffectOutput output)
    {
        var request = _unanswered.FindLast(request => request.Effect.Accepts(output))
            ?? throw new AppTestException($"an asserted effect that takes {output.GetType().Name}", Describe(_unanswered));
        _unanswered.Remove(request);
        return Receive(_core.Resolve(request.Id, output));
    }

    /// <summary>Asserts the next effect and answers it.</summary>
    public AppTest<TEvent, TModel, TView> Resolve<TEffect>(EffectOutput output)
        where TEffect : Effect => Expect<TEffect>().Resolve(output);

    /// <summary>Asserts that the next effect is this request, and answers it. <see cref="Answers"/> makes the output.</summary>
    public AppTest<TEvent, TModel, TView> ResolveHttp(string route, EffectOutput output) => ExpectHttp(route).Resolve(output);

    public AppTest<TEvent, TModel, TView> ExpectView(Action<TView> check)
    {
        check(View);
        return this;
    }

    /// <summary>Asserts the view's variant, and checks it.</summary>
    public AppTest<TEvent, TModel, TView> ExpectView<TVariant>(Action<TVariant>? check = null)
        where TVariant : TView
    {
        if (View is not TVariant variant)
        {
            throw new AppTestException(typeof(TVariant).Name, View?.GetType().Name ?? "null");
        }

        check?.Invoke(variant);
        return this;
    }

    /// <summary>Asserts that the last event or output asked for a render.</summary>
    public AppTest<TEvent, TModel, TView> ExpectRender() => _rendered ? this : throw new AppTestException("Render", "none");

    public AppTest<TEvent, TModel, TView> ExpectNoRender() => _rendered ? throw new AppTestException("no Render", "one") : this;

    /// <summary>Asserts that every effect so far has been asserted.</summary>
    public AppTest<TEvent, TModel, TView> ExpectNoEffect() =>
        _unasserted.Count == 0 ? this : throw new AppTestException("no further effect", Describe(_unasserted));

    /// <summary>Asserts also that the app waits for no output.</summary>
    public AppTest<TEvent, TModel, TView> ExpectNothingPending()
    {
        ExpectNoEffect();
        var pending = _unanswered.FindAll(request => _core.IsPending(request.Id));
        return pending.Count == 0 ? this : throw new AppTestException("nothing pending", Describe(pending));
    }

    /// <summary>Opts out of asserting the effects so far. They stay pending, and can be resolved.</summary>
    public AppTest<TEvent, TModel, TView> IgnoreEffects()
    {
        _unanswered.AddRange(_unasserted.Where(request => request.Effect.HasOutput));
        _unasserted.Clear();
        return this;
    }

    private static string Describe(Effect effect) => effect is Effect.Http http ? $"{http.Method} {http.Url}" : effect.GetType().Name;

    private static string Describe(IReadOnlyCollection<EffectRequest> requests) =>
        requests.Count == 0 ? "none" : string.Join(", ", requests.Select(request => Describe(request.Effect)));

    private Effect Take(string expected, Func<Effect, bool> matches)
    {
        if (!_unasserted.TryDequeue(out var request) || !matches(request.Effect))
        {
            throw new AppTestException(expected, request is null ? "no effect" : Describe(request.Effect));
        }

        if (request.Effect.HasOutput)
        {
            _unanswered.Add(request);
        }

        return request.Effect;
    }

    private AppTest<TEvent, TModel, TView> Receive(IReadOnlyList<EffectRequest> requests)
    {
        _rendered = requests.Any(request => request.Effect is Effect.Render);
        foreach (var request in requests.Where(request => request.Effect is not Effect.Render))
        {
            _unasserted.Enqueue(request);
        }

        return this;
    }
}

/// <summary>A failed expectation. Any test framework reports it as a failure.</summary>
public sealed class AppTestException(string expected, string actual) : Exception($"expected {expected}, got {actual}");
