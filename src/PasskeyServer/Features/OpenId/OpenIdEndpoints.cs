using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Domain.Returns;
using PasskeyServer.Features.OpenId.Backend;
using PasskeyServer.Features.OpenId.Browser;
using PasskeyServer.Features.OpenId.Protocol;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.OpenId;

/// <summary>The OpenID provider. Discovery describes its routes, so the OpenAPI document leaves them out.</summary>
internal static class OpenIdEndpoints
{
    public static IServiceCollection AddOpenId(this IServiceCollection services) => services
        .AddSingleton(new SharedPaths(Paths.ForApps, Sharing.AnyOrigin))
        .AddSingleton(new SharedPaths(Paths.ForPeople, Sharing.None))
        .AddSingleton<IAppNames, AskingApp>()
        .AddSingleton<AppKeys>()
        .AddSingleton<SealedHints>()
        .AddSingleton<PresentedTokens>()
        .AddSingleton<OversizedTokens>()
        .AddSingleton<AppRefusalStore>()
        .AddSingleton<AppRefusals>()
        .AddHostedService(provider => provider.GetRequiredService<AppRefusals>())
        .AddSingleton<Exchanges>()
        .AddSingleton<TokenIssuer>()
        .AddSingleton<TokenGrants>()
        .AddSingleton<TokenQueries>()
        .AddSingleton<AppRequests>()
        .AddSingleton<LogoutStore>()
        .AddSingleton<LogoutTokens>()
        .AddSingleton<IDeliveryQueue, LogoutQueue>()
        .AddSingleton<Visitors>()
        .AddSingleton<SignInNeeds>()
        .AddSingleton<Authorizations>()
        .AddSingleton<Consents>()
        .AddSingleton<DeviceApprovals>()
        .AddSingleton<SignOuts>();

    public static void MapOpenId(this IEndpointRouteBuilder routes)
    {
        routes.MapGet(Paths.Discovery, Discovery.Describe).WithTags("Sessions").For(Audience.Anyone)
            .Named("getIssuer", "The OpenID provider's routes, and where the keys are");
        routes.MapAppInspection();
        var all = routes.MapGroup("").For(Audience.Anyone).ExcludeFromDescription();
        MapForApps(all);
        MapForPeople(all.MapGroup("").RequireRateLimiting(RateLimits.Account).AddEndpointFilter((context, next) =>
        {
            context.HttpContext.Response.KeepOpener();
            return next(context);
        }));
    }

    // No limit by address: an app's backend makes all its users' calls from one.
    private static void MapForApps(RouteGroupBuilder apps)
    {
        apps.MapGet(Paths.Metadata, Discovery.Describe);
        apps.MapGet(Paths.WebFinger, Discovery.FindIssuer);
        apps.MapGet(Paths.Keys, Discovery.ListKeysAsync);
        apps.MapPost(Paths.Push, (HttpRequest http, AppRequests requests, Call call) => requests.PushAsync(http, call));
        apps.MapPost(Paths.DeviceRequest, (HttpRequest http, AppRequests requests, Call call) => requests.BeginDeviceAsync(http, call));
        apps.MapPost(Paths.Token, (HttpRequest http, TokenGrants grants, Call call) => grants.ExchangeAsync(http, call));
        apps.MapPost(Paths.Introspect, (HttpRequest http, TokenQueries tokens, Call call) => tokens.IntrospectAsync(http, call));
        apps.MapPost(Paths.Revoke, (HttpRequest http, TokenQueries tokens, Call call) => tokens.RevokeAsync(http, call));
        apps.MapGet(Paths.UserInfo, DescribeUser);
        apps.MapPost(Paths.UserInfo, DescribeUser);
    }

    private static void MapForPeople(RouteGroupBuilder people)
    {
        people.MapGet(Paths.Authorize, Authorize);
        people.MapPost(Paths.Authorize, (HttpRequest http, Exchanges exchanges, Call call) =>
            Redirect.ToGetAsync(Paths.Authorize, http, exchanges, call));
        people.MapPost(Paths.Consent, Authorize);
        people.MapGet(Paths.Logout, SignOut);
        people.MapPost(Paths.Logout, (HttpRequest http, SignOuts signOuts, Call call) => signOuts.TakePostAsync(http, call));
        people.MapPost(Paths.LogoutConfirmation, SignOut);
        people.MapGet(Paths.Device, ApproveDevice);
        people.MapPost(Paths.Device, ApproveDevice);
    }

    private static Task<IResult> DescribeUser(HttpRequest http, TokenQueries tokens, Call call) => tokens.DescribeUserAsync(http, call);

    private static Task<IResult> Authorize(HttpRequest http, Authorizations requests, Call call) => requests.AuthorizeAsync(http, call);

    private static Task<IResult> SignOut(HttpContext http, SignOuts signOuts, Call call) => signOuts.SignOutAsync(http, call);

    private static Task<IResult> ApproveDevice(HttpRequest http, DeviceApprovals devices, Call call) => devices.AnswerAsync(http, call);
}
