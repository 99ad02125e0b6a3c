using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Pages;
using PasskeyServer.Domain.Returns;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Features.OpenId.Pages;
using PasskeyServer.Features.OpenId.Protocol;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.OpenId.Browser;

/// <summary>The page where a person enters a device's code, and lets the device in. It always asks (RFC 8628 5.4).</summary>
internal sealed class DeviceApprovals(Visitors visitors, WaitingStore waiting, GrantStore grants, AppDirectory apps, GuessLimit guesses)
{
    private const int MaxMisses = 10;

    private static readonly TimeSpan s_missWindow = TimeSpan.FromMinutes(10);

    private static readonly ServerPage s_unknown = Entry(StatusCodes.Status400BadRequest, "oauth.device.unknown");
    private static readonly ServerPage s_tooMany = Entry(StatusCodes.Status429TooManyRequests, "oauth.device.tooMany");

    public async Task<IResult> AnswerAsync(HttpRequest http, Call call)
    {
        var typed = Parameters.OfQuery(http)["user_code"];
        var code = UserCode.Parse(typed ?? "");
        var here = Paths.Device + (code is null ? default : QueryString.Create("user_code", code.Text));
        var isAnswer = HttpMethods.IsPost(http.Method);
        if (isAnswer && !http.IsFromOurPage(call))
        {
            return Notices.Forged;
        }

        // A stranger learns nothing of any code, so every guess counts against an account.
        var visitor = await visitors.FindAsync(http, call);
        if (visitor is not { Me: { } me, AtHome: true })
        {
            return Redirect.ToSignIn(here, visitor.Me is null ? null : Prompts.Login, call);
        }

        Decision? decision = isAnswer ? await visitors.ReadAnswerAsync(http, me, here, call) : null;
        return decision == Decision.Forged ? Notices.Forged
            : code is not null ? await LookUpAsync(code, me, here, decision, me.Making(call))
            : typed is null ? Entry(StatusCodes.Status200OK, fault: null)
            : s_unknown;
    }

    private static ServerPage Entry(int status, Phrase? fault) =>
        ServerPage.Of<DeviceCodePage>((nameof(DeviceCodePage.Fault), fault)) with { Status = status };

    private async Task<IResult> LookUpAsync(UserCode code, SignedIn me, string here, Decision? decision, Call call)
    {
        // Counted by address as well, since accounts may be free.
        var miss = call.Event(EventTypes.DeviceCodeRefused, me.User.Id, outcome: ErrorCodes.NotFound);
        var (request, tooMany) = guesses.RefuseIfSpent(call) is null
            ? await waiting.GuessAsync(call.Authority, code.Hash(), miss, MaxMisses, call.Now - s_missWindow)
            : (null, true);
        if (request is null || await apps.FindAsync(request.AppId) is not { } app)
        {
            guesses.Count(call, Errors.NotFound);
            return tooMany ? s_tooMany : s_unknown;
        }

        var toAnotherAccount = Redirect.ToSignIn(here, Prompts.SelectAccount, call);
        if (!app.Admits(me.User))
        {
            return Notices.NotAdmitted(app, me.User, toAnotherAccount);
        }

        return decision is not null ? await SettleAsync(request, app, me, decision == Decision.Allow, call) : ServerPage.Of<ConsentPage>(
            (nameof(ConsentPage.Offer), Offers.Of(app, me.User, request.Scopes)),
            (nameof(ConsentPage.Question), visitors.Ask(me, here, call)),
            (nameof(ConsentPage.AnotherAccountUrl), toAnotherAccount.Url),
            (nameof(ConsentPage.UserCode), code.Text));
    }

    private async Task<IResult> SettleAsync(DeviceRequestRow request, AppRow app, SignedIn me, bool allowed, Call call)
    {
        if (!allowed)
        {
            return await waiting.DenyAsync(call.Authority, me.User.Id, request) == WriteResult.Done
                ? ServerPage.Message(StatusCodes.Status200OK, "oauth.device.denied.title", "oauth.device.denied.text")
                : s_unknown;
        }

        var row = Offers.Accept(request.Id, request.CodeHash, app, me, request.Scopes, call);

        // The device was told that its code lasts until then. An approval in its last moments still leaves time for a poll.
        row = row with { Resources = request.Resources, ExpiresAt = request.ExpiresAt > row.ExpiresAt ? request.ExpiresAt : row.ExpiresAt };
        var record = call.Event(EventTypes.AppAuthorized, me.User.Id, detail: app.Id);
        var grant = new NewGrant(row, app, me.User, Agreed: true, record) { Answers = request };
        return await grants.OpenAsync(call.Authority, grant) == WriteResult.Done
            ? ServerPage.Message(StatusCodes.Status200OK, new Phrase("oauth.device.allowed.title", app.Name), "oauth.device.allowed.text")
            : s_unknown;
    }
}
