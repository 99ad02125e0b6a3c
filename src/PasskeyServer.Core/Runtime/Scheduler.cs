namespace PasskeyServer.Core;

/// <summary>Numbers the effects that commands ask for, and resumes each command when its output comes.</summary>
internal sealed class Scheduler
{
    private readonly List<Waiting> _waiting = [];
    private readonly List<Scope> _cancellable = [];
    private readonly List<EffectRequest> _outbox = [];
    private int _lastId;

    public bool IsPending(int id) => _waiting.Exists(entry => entry.Request.Id == id);

    public void Request(Scope? scope, Effect effect, Action<EffectOutput>? resume)
    {
        if (scope?.IsCancelled == true)
        {
            return;
        }

        var request = new EffectRequest(++_lastId, effect);
        _outbox.Add(request);
        if (scope is not null && resume is not null)
        {
            _waiting.Add(new Waiting(request, scope, resume));
        }
    }

    public void Resolve(int id, EffectOutput output)
    {
        if (id < 1 || id > _lastId)
        {
            throw new ArgumentException($"No effect has the id {id}.", nameof(id));
        }

        if (_waiting.Find(entry => entry.Request.Id == id) is not { } found)
        {
            return;
        }

        if (!found.Request.Effect.Accepts(output))
        {
            var effect = found.Request.Effect.GetType().Name;
            throw new ArgumentException($"{output.GetType().Name} is not an output of {effect}.", nameof(output));
        }

        _waiting.Remove(found);
        found.Resume(output);
    }

    public Scope Track(Scope scope)
    {
        _cancellable.Add(scope);
        return scope;
    }

    public bool Untrack(Scope scope) => _cancellable.Remove(scope);

    public void Cancel(CancelKey key)
    {
        _cancellable.FindAll(scope => scope.Key == key).ForEach(scope => scope.MarkCancelled());
        foreach (var entry in _waiting.FindAll(entry => entry.Scope.IsCancelled))
        {
            _waiting.Remove(entry);

            // What the shell has not been handed yet needs no calling off.
            if (!_outbox.Remove(entry.Request))
            {
                Request(scope: null, new Effect.Cancel(entry.Request.Id), resume: null);
            }
        }

        _cancellable.FindAll(scope => scope.IsCancelled).ForEach(scope => scope.Close());
    }

    public EffectRequest[] TakeRequests()
    {
        EffectRequest[] requests = [.. _outbox];
        _outbox.Clear();
        return requests;
    }

    private sealed record Waiting(EffectRequest Request, Scope Scope, Action<EffectOutput> Resume);
}
