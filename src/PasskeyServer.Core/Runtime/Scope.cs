namespace PasskeyServer.Core;

/// <summary>Where a command runs. Cancelling a scope cancels the scopes inside it.</summary>
internal sealed class Scope(Scheduler scheduler, Scope? parent = null, CancelKey? key = null, Action? closed = null)
{
    private bool _cancelled;

    public CancelKey? Key => key;

    public bool IsCancelled => _cancelled || parent?.IsCancelled == true;

    public Scope Open(CancelKey innerKey, Action done) => scheduler.Track(new Scope(scheduler, this, innerKey, done));

    public void Request(Effect effect, Action<EffectOutput>? resume) => scheduler.Request(this, effect, resume);

    public void Cancel(CancelKey target) => scheduler.Cancel(target);

    public void MarkCancelled() => _cancelled = true;

    public void Close()
    {
        if (scheduler.Untrack(this) && parent?.IsCancelled != true)
        {
            closed?.Invoke();
        }
    }
}
