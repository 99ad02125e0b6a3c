using OpenIddict.Server;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.OpenId.Protocol;

/// <summary>Hands requests to OpenIddict, which is set up when the first one comes.</summary>
internal sealed class Exchanges(AppDirectory apps, PresentedTokens tokens, TimeProvider clock)
{
    private readonly Lazy<IServiceProvider> _library = new(() => OpenIddictSetup.Build(tokens, clock));

    /// <summary>What a browser brought.</summary>
    public Task<Exchange> OfBrowserAsync(OpenIddictServerEndpointType route, Parameters parameters, Call call) =>
        BeginAsync(route, parameters, new AppCredentials(parameters["client_id"], []), call);

    /// <summary>What an app sent by itself, with its credentials.</summary>
    public async Task<Exchange> OfAppAsync(OpenIddictServerEndpointType route, HttpRequest request, Call call)
    {
        var parameters = await Parameters.OfFormAsync(request);
        return await BeginAsync(route, parameters, AppCredentials.Read(request, parameters), call);
    }

    /// <summary>A request with an access token, in a header or a form (RFC 6750 2). One in the query would reach logs.</summary>
    public async Task<Exchange> OfBearerAsync(HttpRequest request, Call call)
    {
        var parameters = SessionAuthenticator.BearerOf(request) is { } token ? new Parameters([new("access_token", token)])
            : HttpMethods.IsPost(request.Method) && request.HasFormContentType ? await Parameters.OfFormAsync(request)
            : new Parameters([]);
        return await BeginAsync(OpenIddictServerEndpointType.UserInfo, parameters, new AppCredentials(Id: null, []), call);
    }

    private async Task<Exchange> BeginAsync(OpenIddictServerEndpointType route, Parameters parameters, AppCredentials app, Call call)
    {
        var transaction = await _library.Value.GetRequiredService<IOpenIddictServerFactory>().CreateTransactionAsync();
        transaction.EndpointType = route;
        transaction.BaseUri = new Uri(call.Settings.WebAuthn.PublicUrl);
        transaction.Request = parameters.ToRequest();
        (transaction.Request.ClientId, transaction.Request.ClientSecret) = (app.Id, app.Secrets is [var secret, ..] ? secret : null);
        return new Exchange(_library.Value.GetRequiredService<IOpenIddictServerDispatcher>(), transaction, call)
        {
            App = await apps.FindAsync(app.Id),
            Secrets = app.Secrets,
            Fault = parameters.Fault ?? app.Fault,
        };
    }
}
