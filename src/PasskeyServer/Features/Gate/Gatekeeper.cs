using PasskeyServer.Contracts;
using PasskeyServer.Domain.Groups;
using PasskeyServer.Domain.Pages;
using PasskeyServer.Domain.Returns;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Gate;

/// <summary>Tells a proxy whether to let a request through, and what to answer the visitor if not.</summary>
internal sealed class Gatekeeper(SessionAuthenticator sessions)
{
    private static readonly ApiError s_notInGroup = new(
        ErrorCodes.NotInGroup, "This account is in none of the groups that may come in. Ask an administrator, or use another account.");

    private static readonly ApiError s_outOfReach = new(
        ErrorCodes.Unauthenticated, "The session cookie cannot reach this address. It must be HTTPS, on a host under cookie_domain.");

    private static readonly ApiError s_gatedSignIn = new(
        ErrorCodes.Unauthenticated, "The sign-in page is itself behind the gate. Have the proxy serve public_url without forward auth.");

    private static readonly ServerPage s_gatedSignInPage =
        ServerPage.Of<GatedSignInPage>() with { Status = StatusCodes.Status403Forbidden };

    /// <param name="groups">Comma-separated. None admits anyone who is signed in.</param>
    public async Task<IResult> DecideAsync(string? groups, HttpRequest request, Call call)
    {
        if (GroupNames.ReadAll(groups?.Split(',', StringSplitOptions.TrimEntries)).Failed(out var admitted, out var error))
        {
            return error with { Detail = $"The gate's address must end in /gate, or in /gate/ and a list of groups. {error.Detail}" };
        }

        if ((await sessions.AuthenticateAsync(request, call)).Failed(out var me, out error))
        {
            return Visit.Of(request, call.Settings) is { } visit ? SendToSignIn(visit, request.HttpContext.Response, call.Settings) : error;
        }

        if (groups is not null && me.User.GroupAmong(admitted) is null)
        {
            return Visit.Of(request, call.Settings) is { IsPage: true } visit ? TurnAway(me.User, visit, call.Settings) : s_notInGroup;
        }

        if (RemoteHeaders.FindForged(request.Headers) is { } forged)
        {
            return RefuseForged(forged, Visit.Of(request, call.Settings));
        }

        var headers = request.HttpContext.Response.Headers;
        RemoteHeaders.NameWithGroups(me.User, headers);
        AppCookies.HandBackIfAsked(request, headers);
        return TypedResults.Ok();
    }

    private static IResult SendToSignIn(Visit visit, HttpResponse response, ServerSettings settings)
    {
        // In these two cases a redirect would lead back here, for ever. The pages are no 401, on which nginx redirects.
        if (visit.IsToSignInPage(settings))
        {
            return visit.IsPage ? s_gatedSignInPage : s_gatedSignIn;
        }

        if (!SessionCookie.Reaches(visit.Site, settings))
        {
            var cause = new Phrase("gate.outOfReach.text", visit.Site.GetLeftPart(UriPartial.Authority), settings.WebAuthn.PublicUrl);
            return visit.IsPage ? ServerPage.Message(StatusCodes.Status403Forbidden, new Phrase("gate.outOfReach"), cause) : s_outOfReach;
        }

        if (visit.IsBySubrequest)
        {
            response.Headers.Location = visit.SignInUrl(settings);
        }

        return visit is { IsPage: true, IsBySubrequest: false } ? TypedResults.Redirect(visit.SignInUrl(settings)) : Errors.Unauthenticated;
    }

    private static ServerPage TurnAway(UserRow user, Visit visit, ServerSettings settings) => visit.IsToSignInPage(settings)
        ? s_gatedSignInPage
        : ServerPage.Message(
            StatusCodes.Status403Forbidden,
            new Phrase("gate.notInGroup"),
            new Phrase("gate.notInGroup.text", user.Username, visit.Site.Authority),
            new PageLink(new Phrase("gate.otherAccount"), visit.SignInUrl(settings, Prompts.SelectAccount)));

    // nginx would turn a 400 into a 500. After a 403 its recipe asks again, and shows the visitor that answer.
    private static IResult RefuseForged(string header, Visit? visit) => visit is { IsBySubrequest: true }
        ? TypedResults.StatusCode(StatusCodes.Status403Forbidden)
        : Errors.Invalid($"The app could take the header {header} for one of the gate's. Send the request without it.");
}
