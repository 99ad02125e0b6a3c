using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Apps;

internal sealed record SavedApp(AdminApp App, bool Created);

/// <summary>The apps, for an administrator.</summary>
internal sealed class AppDirectory(AppStore apps)
{
    public static readonly ApiError Unknown = new(ErrorCodes.NotFound, "No app has this id. List the apps to find it.");

    private static readonly ApiError s_public = Errors.Invalid("A public app has no secret. Leave it out, or make the app not public.");

    private static readonly ApiError s_tooMany = Errors.Invalid($"An app holds at most {AppRow.MaxSecrets} secrets. Remove one first.");

    /// <summary>Takes any text, such as a stranger's <c>client_id</c>.</summary>
    public async Task<AppRow?> FindAsync(string? id) => id is not null && AppRules.IsId(id) ? await apps.FindAsync(id) : null;

    public async Task<Outcome<AdminApp>> ReadAsync(string id) => await FindAsync(id) is { } app ? ToWire(app) : Unknown;

    public async Task<List<AdminApp>> ListAsync() => [.. (await apps.ListAsync()).OrderBy(KeyOf, StringComparer.Ordinal).Select(ToWire)];

    public async Task<Outcome<Page<AdminApp>>> ListAsync(PageQuery page) =>
        Paging.Read(page).Failed(out var paging, out var error) ? error : paging.OfAll(await apps.ListAsync(), KeyOf, ToWire);

    /// <summary>Makes or replaces an app. Replacing keeps its secrets, and adds the one that it brings.</summary>
    /// <param name="id">None for a new one.</param>
    public async Task<Outcome<SavedApp>> SaveAsync(string? id, AdminAppRequest request, Call call)
    {
        if (AppRules.Read(id ?? AppSecrets.NewId(), request, call).Failed(out var wanted, out var error)
            || (request.Secret is { } own && (error = wanted.Public ? s_public : AppSecrets.RefuseIfWeak(own)) is not null))
        {
            return error;
        }

        Outcome<SavedApp> outcome = s_tooMany;
        var result = await apps.ChangeAsync(call.Authority, wanted.Id, call.Now, old =>
        {
            var app = wanted with { CreatedAt = old?.CreatedAt ?? call.Now, Secrets = wanted.Public ? [] : [.. old?.Secrets ?? []] };
            var generated = request.Secret is null && !app.Public && old is null or { Public: true } ? AppSecrets.NewSecret() : null;
            if ((request.Secret ?? generated) is { } secret && !app.HasSecret(secret))
            {
                app.Secrets.Add(AppSecrets.RowOf(app.Id, secret, call.Now));
            }

            if ((app.Secrets.Count > AppRow.MaxSecrets ? s_tooMany : AppRules.RefuseChange(old, app, request)) is { } refusal)
            {
                outcome = refusal;
                return null;
            }

            outcome = new SavedApp(ToWire(app) with { Secret = generated }, Created: old is null);
            return new AppChange(app, Event(old is null ? EventTypes.AppCreated : EventTypes.AppUpdated, app, call));
        });
        return result == WriteResult.SessionEnded ? Errors.Unauthenticated : outcome;
    }

    public Task<ApiError?> DeleteAsync(string id, Call call) =>
        ChangeAsync(id, call, app => new AppChange(App: null, Event(EventTypes.AppDeleted, app, call)));

    public async Task<Outcome<AppSecret>> AddSecretAsync(string id, Call call)
    {
        var secret = AppSecrets.NewSecret();
        var row = AppSecrets.RowOf(id, secret, call.Now);
        var error = await ChangeAsync(id, call, app => app switch
        {
            { Public: true } => s_public,
            { Secrets.Count: >= AppRow.MaxSecrets } => s_tooMany,
            _ => new AppChange(app with { Secrets = [.. app.Secrets, row] }, Event(EventTypes.AppSecretAdded, app, call)),
        });
        return error is null ? ToWire(row) with { Secret = secret } : error;
    }

    public Task<ApiError?> RemoveSecretAsync(string id, string secretId, Call call) => ChangeAsync(id, call, app =>
        Guid.TryParse(secretId, out var gone) && app.Secrets.Exists(secret => secret.Id == gone)
            ? new AppChange(
                app with { Secrets = app.Secrets.FindAll(secret => secret.Id != gone) }, Event(EventTypes.AppSecretRemoved, app, call))
            : new ApiError(ErrorCodes.NotFound, "The app has no secret with this id. Read the app to see those that it has."));

    /// <summary>Sorts by name.</summary>
    public static string KeyOf(AppRow app) => $"{app.Name.ToUpperInvariant()}\n{app.Id}";

    private static EventRow Event(string type, AppRow app, Call call) => call.Event(type, userId: null, detail: app.Id);

    private static AppSecret ToWire(AppSecretRow secret) => new(secret.Id.ToString(), secret.CreatedAt);

    private static AdminApp ToWire(AppRow app) => new(
        app.Id,
        app.Name,
        app.RedirectUris,
        app.Public,
        app.SkipConsent,
        app.Grants,
        app.IdTokenAlg,
        [.. app.Secrets.OrderBy(secret => secret.CreatedAt).ThenBy(secret => secret.Id).Select(ToWire)],
        app.CreatedAt)
    {
        Groups = app.Groups is [] ? null : app.Groups,
        Resources = app.Resources is [] ? null : app.Resources,
        LogoutRedirectUris = app.LogoutRedirectUris is [] ? null : app.LogoutRedirectUris,
        BackchannelLogoutUri = app.BackchannelLogoutUri,
        LaunchUrl = app.LaunchUrl,
    };

    private async Task<ApiError?> ChangeAsync(string id, Call call, Func<AppRow, Outcome<AppChange>> decide)
    {
        ApiError? error = Unknown;
        AppChange? Decide(AppRow? app) => app is not null && !decide(app).Failed(out var change, out error) ? change : null;

        return AppRules.IsId(id) && await apps.ChangeAsync(call.Authority, id, call.Now, Decide) == WriteResult.SessionEnded
            ? Errors.Unauthenticated
            : error;
    }
}
