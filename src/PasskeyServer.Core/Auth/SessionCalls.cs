using PasskeyServer.Contracts;

namespace PasskeyServer.Core.Auth;

/// <summary>
/// The calls that differ between cookie and token sessions. The refresh token lives only in the shell's store,
/// so that tabs which share the store never present one that another tab has spent.
/// </summary>
internal static class SessionCalls
{
    public static Command<ApiResult<LiveSession>> Keep(Server server, SignIn signIn, PrfOutput? prf) => server.Session == SessionMode.Cookie
        ? Command.Of<ApiResult<LiveSession>>(new LiveSession(signIn.User, Prf: prf))
        : Store(server, new Tokens(signIn.AccessToken, signIn.ExpiresIn, signIn.RefreshToken))
            .MapValue(token => new LiveSession(signIn.User, token, prf));

    public static Command<AuthEvent> Check(Server server) =>
        (server.Session == SessionMode.Cookie ? Identify(server, token: null) : Refresh(server).AndThen(token => Identify(server, token)))
        .Map<AuthEvent>(result => new SessionChecked(result));

    public static Command<AuthEvent> Close(Server server) =>
        (server.Session == SessionMode.Cookie ? Command.Of<string?>(null) : Effects.Read(StoreKey(server)))
        .Then(refreshToken => server.Post<NoContent>("/v1/session/logout", new SessionRequest(refreshToken)))
        .Map<AuthEvent>(result => new SessionClosed(result));

    public static Command<AuthEvent> Forget(Server server) =>
        server.Session == SessionMode.Cookie ? Command<AuthEvent>.None : Effects.Write<AuthEvent>(StoreKey(server), null);

    private static Command<ApiResult<LiveSession>> Identify(Server server, AccessToken? token) =>
        (server with { AccessToken = token?.Value }).Get<User>("/v1/me").MapValue(user => new LiveSession(user, token));

    private static Command<ApiResult<AccessToken>> Refresh(Server server) => Effects.Read(StoreKey(server))
        .Then(refreshToken => refreshToken is null
            ? Command.Of<ApiResult<Tokens>>(new ApiFailure(ErrorCodes.Unauthenticated))
            : (server with { AccessToken = null }).Post<Tokens>("/v1/session/refresh", new SessionRequest(refreshToken)))
        .AndThen(tokens => Store(server, tokens));

    private static Command<ApiResult<AccessToken>> Store(Server server, Tokens tokens)
    {
        var lifetime = TimeSpan.FromSeconds(tokens.ExpiresIn);
        return Command.Sequence(
            Effects.Write<ApiResult<AccessToken>>(StoreKey(server), tokens.RefreshToken),
            Effects.Now().Map<ApiResult<AccessToken>>(now => new AccessToken(tokens.AccessToken, lifetime, now + lifetime)));
    }

    private static string StoreKey(Server server) => $"passkey-server.refresh-token:{server.Url}";
}
