namespace PasskeyServer.Core;

/// <summary>
/// Runs an app. The shell sends events, carries out the returned effects in order, and resolves each by its id.
/// Not thread-safe: call it from one thread at a time.
/// </summary>
/// <param name="onEvent">Sees every event before it is handled, the app's own included. Events can hold secrets.</param>
public sealed class AppCore<TEvent, TModel, TView>(IApp<TEvent, TModel, TView> app, Action<TEvent>? onEvent = null)
{
    private readonly Scheduler scheduler = new();
    private readonly Queue<TEvent> events = new();
    private TModel model = app.Initial;

    public TView View => app.View(model);

    public IReadOnlyList<EffectRequest> Send(TEvent e)
    {
        events.Enqueue(e);
        return Settle();
    }

    /// <summary>Gives an effect its output. The output of one that was cancelled or already resolved is dropped.</summary>
    /// <exception cref="ArgumentException">The id was never issued, or the output is of the wrong kind. Nothing has changed.</exception>
    public IReadOnlyList<EffectRequest> Resolve(int id, EffectOutput output)
    {
        scheduler.Resolve(id, output);
        return Settle();
    }

    /// <summary>Whether the core is waiting for this effect's output.</summary>
    public bool IsPending(int id) => scheduler.IsPending(id);

    private EffectRequest[] Settle()
    {
        var before = model;
        while (events.TryDequeue(out var e))
        {
            onEvent?.Invoke(e);
            (model, var command) = app.Update(e, model);
            command.Run(new Scope(scheduler), events.Enqueue, () => { });
        }

        // Asked for here rather than by each update, so that none can forget it.
        if (!EqualityComparer<TModel>.Default.Equals(before, model))
        {
            scheduler.Request(scope: null, new Effect.Render(), resume: null);
        }

        return scheduler.TakeRequests();
    }
}
