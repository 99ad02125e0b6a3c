using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Webhooks;

/// <summary>Decides what a try means for its event and for its webhook.</summary>
internal static class RetryRules
{
    public static void Succeed(this WebhookTurn turn, DateTime now)
    {
        turn.Hook = turn.Hook with { LastSuccessAt = now, Failures = 0, RefusedEvents = 0, HeldUntil = null };
        turn.Done++;
    }

    /// <summary>
    /// The event is put aside with its user's later ones. Other users' events wait only if the failure points to the receiver as a whole.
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
        if (attempt.HoldsReceiver)
        {
            hook = hook with { Failures = hook.Failures + 1, HeldUntil = now + Backoff.ForReceiver(hook.Failures + 1, attempt) };
        }
        else if (retry.Tries == 0)
        {
            // A timeout or a 503 may be an outage, or the handler's answer to this event alone. So that wait does not grow.
            hook = attempt.LooksLikeOutage
                ? hook with { HeldUntil = now + Backoff.ForReceiver(failures: 1, attempt) }
                : hook with { RefusedEvents = hook.RefusedEvents + 1 };
        }

        turn.Hook = hook;
        if (attempt.NeverSent)
        {
            return false;
        }

        // A receiver that refuses one event after another is broken, as in an outage.
        // That is held against an event only if the receiver has taken another since this one's last try.
        var seemsBroken = attempt.LooksLikeOutage || hook.RefusedEvents > 1;
        var refusals = retry.Refusals + (!seemsBroken || hook.LastSuccessAt > retry.TriedAt ? 1 : 0);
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
