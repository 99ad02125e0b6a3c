using OpenIddict.Abstractions;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Domain.Returns;
using PasskeyServer.Features.OpenId.Protocol;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.OpenId.Browser;

/// <summary>
/// Decides whether an authorization request must go by the sign-in page. Its way back carries a stamp of when it was sent there,
/// so nothing is stored, and <c>prompt=login</c> is met only by a passkey check since then.
/// </summary>
internal sealed class SignInNeeds(Stamps stamps)
{
    public const string StampName = "sent_at";

    private static readonly TimeSpan s_stampLifetime = TimeSpan.FromMinutes(30);

    /// <summary>None if it has not been there lately.</summary>
    public DateTime? SentAt(Parameters query, Call call) =>
        stamps.Read(StampName, query.Without(StampName).Query, query[StampName]) is { } time && call.Now - time < s_stampLifetime
            ? time
            : null;

    /// <param name="prompt">One of <see cref="Prompts"/>.</param>
    public Redirect Send(Parameters query, OpenIddictRequest request, string? prompt, Call call)
    {
        var plain = query.Without(StampName).Query;
        var wayBack = $"{Paths.Authorize}{plain}&{StampName}={stamps.Make(StampName, plain, call.Now)}";
        return Redirect.ToSignIn(wayBack, prompt, call, request.LoginHint, request.UiLocales);
    }

    /// <summary>What the sign-in page must do although there may be a session. None if any session serves.</summary>
    public static string? PromptFor(OpenIddictRequest request, Visitor visitor, DateTime? sentAt, Call call) => visitor switch
    {
        _ when sentAt is null && request.HasPromptValue(Prompts.Create) => Prompts.Create,
        _ when sentAt is null && request.HasPromptValue(Prompts.SelectAccount) => Prompts.SelectAccount,
        { Me: null } => request.HasPromptValue(Prompts.Login) ? Prompts.Login : null,
        { AtHome: false } => Prompts.Login,
        { Me.Session: var session } => IsRecentEnough(session, request, sentAt, call) ? null : Prompts.Login,
    };

    private static bool IsRecentEnough(SessionRow session, OpenIddictRequest request, DateTime? sentAt, Call call)
    {
        var maxAge = request.HasPromptValue(Prompts.Login) ? 0 : AuthorizeRules.MaxAgeOf(request);

        // An automatic upgrade showed no prompt, so it is no check.
        return maxAge is null
            || (session.Proof.HasFlag(Proof.UserPresent)
                && (session.AuthenticatedAt >= sentAt || (maxAge > 0 && (call.Now - session.AuthenticatedAt).TotalSeconds <= maxAge)));
    }
}
