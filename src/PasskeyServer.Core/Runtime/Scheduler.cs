namespace PasskeyServer.Core;

/// <summary>Numbers the effects that commands ask for, and resumes each command when its output comes.</summary>
internal sealed class Scheduler
{
    private readonly List<Waiting> waiting = [];
    private readonly List<Scope> cancellable = [];
    private readonly List<EffectRequest> outbox = [];
    private int lastId;

    public bool IsPending(int id) => waiting.Exists(entry => entry.Request.Id == id);

    public void Request(Scope? scope, Effect effect, Action<EffectOutput>? resume)
    {
        if (scope?.IsCancelled == true)
        {
            return;
        }

        var request = new EffectRequest(++lastId, effect);
        outbox.Add(request);
        if (scope is not null && resume is not null)
        {
            waiting.Add(new Waiting(request, scope, resume));
        }
    }

    public void Resolve(int id, EffectOutput output)
    {
        if (id < 1 || id > lastId)
        {
            throw new ArgumentException($"No effect has the id {id}.", nameof(id));
        }

        if (waiting.Find(entry => entry.Request.Id == id) is not { } found)
        {
            return;
        }

        if (!found.Request.Effect.Accepts(output))
        {
            throw new ArgumentException($"{output.GetType().Name} is not an output of {found.Request.Effect.GetType().Name}.", nameof(output));
        }

        waiting.Remove(found);
        found.Resume(output);
    }

    public Scope Track(Scope scope)
    {
        cancellable.Add(scope);
        return scope;
    }

    public bool Untrack(Scope scope) => cancellable.Remove(scope);

    public void Cancel(CancelKey key)
    {
        cancellable.FindAll(scope => scope.Key == key).ForEach(scope => scope.MarkCancelled());
        foreach (var entry in waiting.FindAll(entry => entry.Scope.IsCancelled))
        {
            waiting.Remove(entry);

            // What the shell has not been handed yet needs no calling off.
            if (!outbox.Remove(entry.Request))
            {
                Request(scope: null, new Effect.Cancel(entry.Request.Id), resume: null);
            }
        }

        cancellable.FindAll(scope => scope.IsCancelled).ForEach(scope => scope.Close());
    }

    public EffectRequest[] TakeRequests()
    {
        EffectRequest[] requests = [.. outbox];
        outbox.Clear();
        return requests;
    }

    private sealed record Waiting(EffectRequest Request, Scope Scope, Action<EffectOutput> Resume);
}
