using PasskeyServer.Contracts;

namespace PasskeyServer.Core.Auth;

/// <summary>
/// Keeps passkeys on offer in the sign-in form's autofill. Nobody asked for it, so its failures are silent.
/// <see cref="LoginFlow"/> takes over when a passkey is picked.
/// </summary>
internal static class AutofillFlow
{
    private const double RenewAtShareOfLifetime = 0.8;
    private static readonly TimeSpan s_retryDelay = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan s_shortestRenewal = TimeSpan.FromSeconds(1);

    public static AuthStep? Update(AuthEvent e, AuthModel model) => (model.State, e) switch
    {
        (SignedOut, AutofillChallenge(var challenge, var now)) => Arm(model, challenge, now),
        (SignedOut, AutofillDue) => Attempts.Rest(model, model.Message),

        // Timers stand still while a device sleeps, and the challenge goes on ageing.
        (SignedOut, AuthIntent.CheckSession) when model.RenewAutofillAt is not null =>
            (model, Effects.Now().Map<AuthEvent>(now => new Woke(now)).CancelledBy(model.AttemptKey)),
        (SignedOut, Woke(var now)) when now >= model.RenewAutofillAt => Attempts.Rest(model, model.Message),
        _ => null,
    };

    public static Command<AuthEvent> Offer(AuthModel model) => model is { Screen: null, Device.Autofill: true }
        ? model.Server.Post<RequestChallengeResponse>("/v1/login/challenge", new LoginChallengeRequest())
            .Then(result => result.Value is { } challenge
                ? Effects.Now().Map<AuthEvent>(now => new AutofillChallenge(challenge, now))
                : Effects.After<AuthEvent>(s_retryDelay, new AutofillDue()))
        : Command<AuthEvent>.None;

    // A request that fails is made again only at the renewal, so a browser that always refuses causes no flood.
    private static AuthStep Arm(AuthModel model, RequestChallengeResponse challenge, DateTimeOffset now)
    {
        var share = TimeSpan.FromMilliseconds(challenge.PublicKey.Timeout * RenewAtShareOfLifetime);
        var renewal = share > s_shortestRenewal ? share : s_shortestRenewal;
        var work = Command.All(LoginFlow.Prompt(model, challenge, conditional: true), Effects.After<AuthEvent>(renewal, new AutofillDue()));
        return (model with { RenewAutofillAt = now + renewal }, work.CancelledBy(model.AttemptKey));
    }
}
