using OpenIddict.Server;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.OpenId.Protocol;

/// <summary>Hands requests to OpenIddict, which is set up when the first one comes.</summary>
internal sealed class Exchanges(AppDirectory apps, PresentedTokens tokens, AppRefusals refusals, TimeProvider clock)
{
    private readonly Lazy<IServiceProvider> _library = new(() => OpenIddictSetup.Build(tokens, clock));

    /// <summary>What a browser brought.</summary>
    public Task<Exchange> OfBrowserAsync(OpenIddictServerEndpointType route, HttpRequest request, Parameters parameters, Call call) =>
        BeginAsync(route, request, parameters, new AppCredentials(parameters["client_id"], []), call);

    /// <summary>What an app sent by itself, with its credentials.</summary>
    public async Task<Exchange> OfAppAsync(OpenIddictServerEndpointType route, HttpRequest request, Call call)
    {
        var parameters = await Parameters.OfFormAsync(request);
        return await BeginAsync(route, request, parameters, AppCredentials.Read(request, parameters), call);
    }

    /// <summary>A request with an access token, in a header or a form (RFC 6750 2). One in the query would reach logs.</summary>
    public async Task<Exchange> OfBearerAsync(HttpRequest request, Call call)
    {
        var parameters = SessionAuthenticator.BearerOf(request) is { } token ? new Parameters([new("access_token", token)])
            : HttpMethods.IsPost(request.Method) && request.HasFormContentType ? await Parameters.OfFormAsync(request)
            : new Parameters([]);
        return await BeginAsync(OpenIddictServerEndpointType.UserInfo, request, parameters, new AppCredentials(Id: null, []), call);
    }

    private async Task<Exchange> BeginAsync(
        OpenIddictServerEndpointType route, HttpRequest request, Parameters parameters, AppCredentials app, Call call)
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
