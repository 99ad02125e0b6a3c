using PasskeyServer.Contracts;

namespace PasskeyServer.Core.Auth;

/// <summary>An enrollment link: an invitation, a sign-up by e-mail, a recovery or another device.</summary>
internal static class EnrollmentFlow
{
    public static AuthStep? Update(AuthEvent e, AuthModel model) => (model.State, e) switch
    {
        (NotStarted or Unusable, AuthIntent.OpenEnrollment link) => (model with { Enrollment = link }, Command<AuthEvent>.None),

        // Calling the refresh off would lose the token that its answer brings.
        (Starting { Checking: true } or SignedIn { Work: SessionWork.Checking }, AuthIntent.OpenEnrollment link) when model.TokenInDoubt =>
            (model with { State = new Starting(Checking: true), Enrollment = link, Message = null }, Command<AuthEvent>.None),

        // The link comes before a session, which may be another person's. That session is restored if the link is left unused.
        (not (Attempt { Step: AttemptStep.Verifying } or SignedIn { Work: SessionWork.SigningOut }), AuthIntent.OpenEnrollment link) =>
            StartFlow.Begin(model with { Enrollment = link }),

        (Starting, EnrollmentRead({ Value: { } challenge })) => Show(model, challenge),
        (Starting, EnrollmentRead({ Failure.Code: ErrorCodes.EnrollmentInvalid or ErrorCodes.InvalidRequest })) => ShowInvalid(model),
        (Starting, EnrollmentRead({ Failure: { Code: ErrorCodes.UsernameTaken or ErrorCodes.UsernameReserved } failure })) =>
            Attempts.Rest(model with { Enrollment = null }, Messages.Of(failure)),
        (Starting, EnrollmentRead({ Failure: { } failure })) => StartFlow.GiveUp(model, failure),

        (SignedOut, AuthIntent.Enroll(var hints)) when model.Enrollment is { } link =>
            RegistrationFlow.Begin(model, AuthAction.Enroll, new RegisterChallengeRequest(EnrollmentToken: link.Token, Hints: hints)),

        (SignedOut or Attempt { Step: not AttemptStep.Verifying }, AuthIntent.ShowSignIn) when model.Enrollment is not null =>
            StartFlow.Begin(model with { Enrollment = null }),
        _ => null,
    };

    /// <summary>A challenge names the token's account, and spends nothing.</summary>
    public static Command<AuthEvent> Read(AuthModel model, AuthIntent.OpenEnrollment link) => RegistrationFlow
        .Challenge(model, new RegisterChallengeRequest(EnrollmentToken: link.Token, Mediation: IsConditional(model) ? "conditional" : null))
        .Map<AuthEvent>(result => new EnrollmentRead(result));

    public static AuthStep ShowInvalid(AuthModel model) =>
        Attempts.Rest(model with { Screen = new AuthScreen.InvalidLink() }, message: null);

    private static AuthStep Show(AuthModel model, CreationChallengeResponse challenge) => (
        model with { State = new SignedOut(), Screen = new AuthScreen.EnrollForm(challenge.PublicKey.User.Name) },
        IsConditional(model)
            ? RegistrationFlow.Prompt(model, challenge, conditional: true).CancelledBy(model.AttemptKey)
            : Command<AuthEvent>.None);

    private static bool IsConditional(AuthModel model) => model is { Enrollment.Conditional: true, Device.ConditionalCreate: true };
}
