using OpenIddict.Abstractions;
using OpenIddict.Server;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace PasskeyServer.Features.OpenId.Protocol;

/// <summary>Hands requests to OpenIddict, which is set up when the first one comes.</summary>
internal sealed class Exchanges(
    AppDirectory apps, PresentedTokens tokens, OversizedTokens oversized, SealedHints hints, AppRefusals refusals, TimeProvider clock)
{
    private const string HintName = "id_token_hint";

    private static readonly string[] s_bodyParameters = ["grant_type", "code", "refresh_token", "token", "client_id", "client_secret"];

    private static readonly OAuthError s_noBearer = new(
        OAuthError.MissingTokenCode,
        "The access token belongs in the Authorization header, after the word Bearer. One in the query is not read: it would reach logs.");

    private readonly Lazy<IServiceProvider> _library = new(() => OpenIddictSetup.Build(tokens, oversized, clock));

    /// <summary>What a browser brought.</summary>
    public Task<Exchange> OfBrowserAsync(OpenIddictServerEndpointType route, HttpRequest request, Parameters parameters, Call call) =>
        BeginAsync(route, request, parameters, new AppCredentials(parameters["client_id"], []), call);

    /// <summary>What an app sent by itself, with its credentials.</summary>
    public async Task<Exchange> OfAppAsync(OpenIddictServerEndpointType route, HttpRequest request, Call call)
    {
        var parameters = await Parameters.OfFormAsync(request);
        if (route == OpenIddictServerEndpointType.PushedAuthorization)
        {
            parameters = await SealHintAsync(parameters, request, call);
        }

        var advice = s_bodyParameters.FirstOrDefault(name => request.Query.ContainsKey(name) && parameters[name] is null) is { } misplaced
            ? $"The query is not read: send {misplaced} in the body, as a form."
            : null;
        return await BeginAsync(route, request, parameters, AppCredentials.Read(request, parameters), call, advice);
    }

    /// <summary>A request with an access token, in a header or a form (RFC 6750 2). One in the query would reach logs.</summary>
    public async Task<Exchange> OfBearerAsync(HttpRequest request, Call call)
    {
        var parameters = SessionAuthenticator.BearerOf(request) is { } token ? new Parameters([new("access_token", token)])
            : HttpMethods.IsPost(request.Method) && request.HasFormContentType ? await Parameters.OfFormAsync(request)
            : new Parameters([]);
        var credentials = new AppCredentials(Id: null, [], parameters["access_token"] is null ? s_noBearer : null);
        return await BeginAsync(OpenIddictServerEndpointType.UserInfo, request, parameters, credentials, call);
    }

    /// <summary>Puts the short form of <see cref="SealedHints"/> in the place of an ID token that we pass on or store.</summary>
    public async Task<Parameters> SealHintAsync(Parameters parameters, HttpRequest request, Call call)
    {
        if (parameters[HintName] is not { } hint || !SealedHints.IsJwt(hint))
        {
            return parameters;
        }

        // A hint may have expired. Whether it is this app's is checked with the rest of the request.
        var exchange = await OfBrowserAsync(OpenIddictServerEndpointType.Authorization, request, new Parameters([]), call);
        var (step, refusal) = await exchange.RunAsync(t => new ValidateTokenContext(t)
        {
            Token = hint,
            ValidTokenTypes = { OpenIddictConstants.TokenTypeIdentifiers.IdentityToken },
            DisableLifetimeValidation = true,
            DisableAudienceValidation = true,
            DisablePresenterValidation = true,
        });

        // An unreadable hint is not the same as none: with prompt=none, it gets no code.
        return parameters.With(HintName, refusal is null ? hints.Seal(step.Principal!) : "unreadable");
    }

    private async Task<Exchange> BeginAsync(
        OpenIddictServerEndpointType route,
        HttpRequest request,
        Parameters parameters,
        AppCredentials app,
        Call call,
        string? advice = null)
    {
        var named = await apps.FindAsync(app.Id);
        if (named is not null)
        {
            NoteIfRefused(request.HttpContext, named.Id, call);
        }

        var transaction = await _library.Value.GetRequiredService<IOpenIddictServerFactory>().CreateTransactionAsync();
        transaction.EndpointType = route;
        transaction.BaseUri = new Uri(call.Settings.WebAuthn.PublicUrl);
        transaction.Request = parameters.ToRequest();
        (transaction.Request.ClientId, transaction.Request.ClientSecret) = (app.Id, app.Secrets is [var secret, ..] ? secret : null);
        return new Exchange(_library.Value.GetRequiredService<IOpenIddictServerDispatcher>(), transaction, call)
        {
            App = named,
            Secrets = app.Secrets,
            Fault = parameters.Fault ?? app.Fault,
            Advice = advice,
        };
    }

    private void NoteIfRefused(HttpContext context, string appId, Call call) => context.Response.OnStarting(() =>
    {
        if (context.Features.Get<ApiError>() is { } error && context.GetEndpoint() is RouteEndpoint { RoutePattern.RawText: { } path })
        {
            refusals.Note(new AppRefusalRow(appId, $"/{path.TrimStart('/')}", error.Code, error.Detail, call.Now, Count: 1));
        }

        return Task.CompletedTask;
    });
}
