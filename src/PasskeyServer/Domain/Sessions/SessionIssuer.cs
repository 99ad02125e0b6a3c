using PasskeyServer.Contracts;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

internal enum SessionMode
{
    Token,
    Cookie,
}

/// <summary>A session to store, and the secret that its holder gets once it is stored.</summary>
internal sealed record NewSession(SessionRow Row, SessionSecret Secret);

internal sealed class SessionIssuer(SignedTokens tokens, HomeCookie home)
{
    /// <summary>A cookie is refused to other sites, which could otherwise sign a visitor in to an account of theirs.</summary>
    public static Outcome<SessionMode> ReadMode(string? session, HttpRequest request, Call call) => session switch
    {
        null or SessionModes.Token => SessionMode.Token,
        SessionModes.Cookie => request.RefuseCrossSite(call.Settings) is { } error ? error : SessionMode.Cookie,
        _ => Errors.Invalid($"'session' must be '{SessionModes.Token}' or '{SessionModes.Cookie}'."),
    };

    public static NewSession Prepare(PasskeyRow passkey, Proof proof, SessionMode mode, Call call)
    {
        var secret = SessionSecret.New(Guid.CreateVersion7(call.Now));
        var row = new SessionRow
        {
            Id = secret.SessionId,
            UserId = passkey.UserId,
            PasskeyId = passkey.Id,
            FamilyHash = mode == SessionMode.Token ? secret.FamilyHash() : null,
            SecretHash = secret.Hash(),
            Proof = proof,
            CreatedAt = call.Now,
            AuthenticatedAt = call.Now,
            LastUsedAt = call.Now,
            ExpiresAt = call.Now + call.Settings.Sessions.SessionTtl,
            UserAgent = call.UserAgent,
            Address = call.Address,
        };
        return new NewSession(row, secret);
    }

    /// <summary>Hands over a session that has been committed.</summary>
    /// <param name="origin">Where its ceremony ran.</param>
    public SignIn Grant(NewSession session, UserRow user, Passkey passkey, string origin, Call call, HttpResponse response)
    {
        if (session.Row.IsCookie)
        {
            SessionCookie.Set(response, session.Secret, call.Settings);
            home.Set(response, session.Row, origin, call);
        }

        var access = tokens.AccessToken(user, session.Row, call);
        return new SignIn(user.ToWire(), passkey, access.AccessToken, access.ExpiresIn, session.Row.IsCookie ? null : session.Secret.Text);
    }
}
