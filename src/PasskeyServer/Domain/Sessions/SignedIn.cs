using Microsoft.AspNetCore.Http.Features;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Ceremonies;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

/// <summary>The live session that a request has proved, and its user.</summary>
internal sealed record SignedIn(UserRow User, SessionRow Session)
{
    public static ValueTask<SignedIn?> BindAsync(HttpContext context) => new(context.Features.GetRequiredFeature<SignedIn>());

    /// <summary>The call as this session's: its changes fail once the session has ended.</summary>
    public Call Making(Call call) => call with { Actor = Actors.User, Authority = Authority.Of(Session, call.Now) };

    /// <summary>Windows share the cookie, so a page may still show one account after another window has signed in to a second.</summary>
    public ApiError? RefuseIfAnotherIsMeant(HttpRequest request) =>
        request.Headers[ApiHeaders.User] is { Count: > 0 } meant && !(Guid.TryParse(meant, out var id) && id == User.Id)
            ? new ApiError(ErrorCodes.AccountChanged, $"The session is not that of the user in {ApiHeaders.User}. Read /v1/me again.")
            : null;

    /// <summary>For a ceremony whose subject begins with the id of the session that began it.</summary>
    public ApiError? RefuseIfOthers(Ceremony ceremony) => ceremony.Subject.AsSpan().StartsWith(Session.Id.ToByteArray())
        ? null
        : new ApiError(ErrorCodes.CeremonyInvalid, "Another session began this ceremony. Ask for a new challenge.");
}
