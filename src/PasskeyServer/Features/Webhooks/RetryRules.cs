using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Webhooks;

/// <summary>Decides what a try means for its event and for its webhook.</summary>
internal static class RetryRules
{
    public static void Succeed(this WebhookTurn turn, DateTime now)
    {
        turn.Hook = turn.Hook with { LastSuccessAt = now, Failures = 0, HeldUntil = null };
        turn.Done++;
    }

    /// <summary>
    /// One failure cannot tell a bad event from a bad day. So the event is put aside with its user's later ones, and the webhook waits a
    /// little before it goes on with the others.
    /// </summary>
    /// <param name="retry">The event's earlier tries, if it has had any.</param>
    /// <returns>Whether the event is given up.</returns>
    public static bool Fail(this WebhookTurn turn, RetryRow retry, Attempt attempt, DateTime now)
    {
        var hook = turn.Hook with
        {
            LastFailureAt = now,
            LastFailureCause = attempt.Cause,
            LastFailureStatus = attempt.Status,
            Paused = attempt.Status == StatusCodes.Status410Gone,
        };
        if (attempt.HoldsReceiver || retry.Tries == 0)
        {
            hook = hook with { Failures = hook.Failures + 1, HeldUntil = now + Backoff.ForReceiver(hook.Failures + 1, attempt) };
        }

        turn.Hook = hook;
        if (attempt.NeverSent)
        {
            return false;
        }

        // An outage is held against an event only if the receiver has taken another since this one's last try.
        var refusals = retry.Refusals + (!attempt.LooksLikeOutage || hook.LastSuccessAt > retry.TriedAt ? 1 : 0);
        turn.Done++;
        if (refusals >= Backoff.MaxTries)
        {
            turn.Hook = hook with { GivenUp = hook.GivenUp + 1 };
            return true;
        }

        var wait = Backoff.ForMessage(retry.Tries + 1, attempt);

        // An event that holds up the receiver again and again must leave the others as long to pass, or it would always come first.
        var held = attempt.HoldsReceiver && retry.Tries > 0 ? hook.HeldUntil!.Value - now : TimeSpan.Zero;
        var next = now + (wait > 2 * held ? wait : 2 * held);
        turn.PutAside.Add(retry with { Tries = retry.Tries + 1, Refusals = refusals, TriedAt = now, NextTryAt = next });
        return false;
    }
}
