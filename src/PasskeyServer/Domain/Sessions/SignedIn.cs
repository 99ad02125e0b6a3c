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

    /// <summary>For a ceremony whose subject begins with the id of the session that began it.</summary>
    public ApiError? RefuseIfOthers(Ceremony ceremony) => ceremony.Subject.AsSpan().StartsWith(Session.Id.ToByteArray())
        ? null
        : new ApiError(ErrorCodes.CeremonyInvalid, "Another session began this ceremony. Ask for a new challenge.");
}
