using System.Collections.Frozen;
using System.Net;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.StaticAssets;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Hosting.Realms;

/// <summary>The realm that a request went to, for the log and the metrics.</summary>
internal sealed record ChosenRealm(string Name)
{
    public static readonly ChosenRealm None = new("(none)");
}

/// <summary>Hands each request to the realm that its Host names. What follows in this pipeline is the default realm.</summary>
internal sealed class RealmFront(RequestDelegate next, LiveRealms realms, EndpointDataSource routes)
{
    private static readonly TimeSpan s_longestStart = TimeSpan.FromSeconds(20);

    private static readonly ApiError s_unknownHost = new(
        ErrorCodes.UnknownHost,
        "No realm is served at this Host. Check the realm's public_url or internal_url, and the server's log. "
        + "A proxy must send the realm's own Host.");

    private static readonly ApiError s_othersVisitor = new(
        ErrorCodes.UnknownHost, "The proxy asks one realm about an app of another. It must send the Host of the app's realm.");

    private static readonly ApiError s_notStarted =
        new(ErrorCodes.Unavailable, "This realm cannot start just now; the server's log says why. Try again shortly.")
        {
            RetryAfter = Realm.Pause,
        };

    // The same bytes for everyone, and their routes would be most of a realm's memory. So the default realm serves them.
    private readonly Lazy<FrozenSet<string>> _pageFiles = new(() => routes.Endpoints
        .SelectMany(route => route.Metadata.OfType<StaticAssetDescriptor>())
        .Select(file => $"/{file.Route}")
        .ToFrozenSet(StringComparer.Ordinal));

    public async Task InvokeAsync(HttpContext context)
    {
        // Not Request.Host, which would decode an international name, and never X-Forwarded-Host, which names the app.
        var (request, host) = (context.Request, new HostString(context.Request.Headers.Host.ToString()).Host);
        if (!IsProbe(request, host))
        {
            await (IsForwardAuth(request) ? realms.FirstRead : realms.KnowsAsync(host));
        }

        Realm? realm;
        ApiError? refusal;
        do
        {
            // A realm that has just been replaced takes no more requests, and the table then has its successor.
            refusal = Choose(realms.Table, host, request, out realm);
        }
        while (realm?.TryEnter() == false);

        var chosen = refusal is null ? new ChosenRealm(realm?.Name ?? RealmFolder.DefaultName) : ChosenRealm.None;
        context.Features.Set(chosen);
        context.Features.Get<IHttpMetricsTagsFeature>()?.Tags.Add(new("realm", chosen.Name));
        try
        {
            await (refusal?.ExecuteAsync(context) ?? (realm is null || IsForPageFile(request) ? next(context) : PassAsync(realm, context)));
        }
        finally
        {
            realm?.Leave();
        }
    }

    private static ApiError? Choose(RealmTable table, string host, HttpRequest request, out Realm? realm)
    {
        // Browsers and phones look for the well-known files at rp_id, which may be a parent of the realm's host.
        if (!table.TryFindByHost(host, out realm)
            && !(request.Path.StartsWithSegments("/.well-known") && table.TryFindByRpId(host, out realm)))
        {
            return request.Path.StartsWithSegments("/health") ? null : s_unknownHost;
        }

        // nginx sends its upstream's name unless it is told otherwise, and localhost may well be the default realm's host.
        if (IsForwardAuth(request) && NamesAnothersApp(table, request, realm))
        {
            realm = null;
            return s_othersVisitor;
        }

        return null;
    }

    // Probes mostly call an IP address, and must not wait for the folder to be read.
    private static bool IsProbe(HttpRequest request, string host) =>
        request.Path.StartsWithSegments("/health") && IPAddress.TryParse(host, out _);

    private static bool IsForwardAuth(HttpRequest request) =>
        request.Path.StartsWithSegments("/v1/session/gate") || request.Path.StartsWithSegments("/v1/session/check");

    // A proxy sets one of these headers and passes on what the visitor wrote in the other, so none may hide what another says.
    private static bool NamesAnothersApp(RealmTable table, HttpRequest request, Realm? realm) => request.Headers["X-Original-URL"]
        .Select(url => url!.Split("://", 2)[^1])
        .Concat(request.Headers["X-Forwarded-Host"].ToString().Split(',', StringSplitOptions.TrimEntries))
        .Any(app => table.TryFindByCookie(HostAtStartOf(app), out var owner) && owner != realm);

    // Not by Uri, which gives no host where it dislikes the port, as nginx does not.
    private static string HostAtStartOf(string text) => text.AsSpan().IndexOfAny(":/?#") is >= 0 and var end ? text[..end] : text;

    private static async Task PassAsync(Realm realm, HttpContext context)
    {
        var server = realm.Running;
        if (server is null && realm.Requests <= RateLimits.MaxRequestsAtWork)
        {
            Task start = realm.ServerAsync();
            await start.WaitAsync(s_longestStart, context.RequestAborted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            server = realm.Running;
        }

        await (server?.AnswerAsync(context) ?? s_notStarted.ExecuteAsync(context));
    }

    private bool IsForPageFile(HttpRequest request) =>
        (HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method)) && _pageFiles.Value.Contains(request.Path.Value ?? "");
}
