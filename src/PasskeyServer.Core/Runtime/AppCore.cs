namespace PasskeyServer.Core;

/// <summary>
/// Runs an app. The shell sends events, carries out the returned effects in order, and resolves each by its id.
/// Not thread-safe: call it from one thread at a time.
/// </summary>
/// <param name="onEvent">Sees every event before it is handled, the app's own included. Events can hold secrets.</param>
public sealed class AppCore<TEvent, TModel, TView>(IApp<TEvent, TModel, TView> app, Action<TEvent>? onEvent = null)
{
    private readonly Scheduler _scheduler = new();
    private readonly Queue<TEvent> _events = new();
    private TModel _model = app.Initial;

    public TView View => app.View(_model);

    public IReadOnlyList<EffectRequest> Send(TEvent e)
    {
        _events.Enqueue(e);
        return Settle();
    }

    /// <summary>Gives an effect its output. The output of one that was cancelled or already resolved is dropped.</summary>
    /// <exception cref="ArgumentException">The id was never issued, or the output is of the wrong kind. Nothing has changed.</exception>
    public IReadOnlyList<EffectRequest> Resolve(int id, EffectOutput output)
    {
        _scheduler.Resolve(id, output);
        return Settle();
    }

    /// <summary>Whether the core is waiting for this effect's output.</summary>
    public bool IsPending(int id) => _scheduler.IsPending(id);

    private EffectRequest[] Settle()
    {
        var before = _model;
        while (_events.TryDequeue(out var e))
        {
            onEvent?.Invoke(e);
            (_model, var command) = app.Update(e, _model);
            command.Run(new Scope(_scheduler), _events.Enqueue, () => { });
        }

        // Asked for here rather than by each update, so that none can forget it.
        if (!EqualityComparer<TModel>.Default.Equals(before, _model))
        {
            _scheduler.Request(scope: null, new Effect.Render(), resume: null);
        }

        return _scheduler.TakeRequests();
    }
}
