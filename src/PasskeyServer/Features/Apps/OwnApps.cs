using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Apps;

/// <summary>The apps of one user.</summary>
internal sealed class OwnApps(AppStore apps, GrantStore grants)
{
    public async Task<Outcome<Page<UserApp>>> ListAsync(UserRow user, PageQuery page, Call call)
    {
        if (Paging.Read(page).Failed(out var paging, out var error))
        {
            return error;
        }

        // An app that skips consent has none stored, and yet holds tokens to withdraw.
        var live = await grants.ListLiveAsync(user.Id, call.Now);
        var given = (await grants.ListConsentsAsync(user.Id))
            .Concat(live.Select(g => new ConsentRow(g.UserId, g.AppId, g.Scopes, g.CreatedAt)))
            .ToLookup(consent => consent.AppId);
        var listed =
            from app in await apps.ListAsync()
            let shown = ToWire(app, app.Admits(user), [.. given[app.Id]])
            where shown is not { LaunchUrl: null, GrantedAt: null }
            select (Key: AppDirectory.KeyOf(app), App: shown);
        return paging.OfAll(listed, item => item.Key, item => item.App);
    }

    public async Task<ApiError?> WithdrawAsync(SignedIn me, string appId, Call call)
    {
        var record = call.Event(EventTypes.AppWithdrawn, me.User.Id, detail: appId);
        return AppRules.IsId(appId) ? (await grants.WithdrawAsync(call.Authority, me.User.Id, appId, record)).ToError() : Errors.NotFound;
    }

    private static UserApp ToWire(AppRow app, bool admitted, ConsentRow[] given) => new(
        app.Id,
        app.Name,
        admitted ? app.LaunchUrl : null,
        given is [] ? null : [.. given.SelectMany(consent => consent.Scopes).Distinct()],
        given is [] ? null : given.Min(consent => consent.GrantedAt));
}
