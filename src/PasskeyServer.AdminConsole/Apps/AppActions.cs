namespace PasskeyServer.AdminConsole.Apps;

public static class AppActions
{
    public static Change AddSecret(AdminApp app) => Change.Post<AppSecret>(
        $"{PathOf(app.Id)}/secrets", body: null, made => new() { Show = new AppCredentials(app with { Secret = made.Secret }) });

    public static Question RemoveSecret(AdminApp app, AppSecret secret) => new(
        app.Secrets.Count > 1 ? "admin.app.removeSecret" : "admin.app.removeLastSecret",
        app.Name,
        Change.Delete(Urls.Path("apps", app.Id, "secrets", secret.Id), Outcome.Say("admin.app.secretRemoved")));

    public static Question Delete(AdminApp app) => new(
        "admin.app.delete",
        app.Name,
        Change.Delete(PathOf(app.Id), Outcome.Say("admin.app.deleted", app.Name) with { GoTo = Place.Of("apps") }));

    internal static string PathOf(string id) => Urls.Path("apps", id);

    internal static Query<AdminApp> Read(string id) => Query.One<AdminApp>(PathOf(id));

    /// <summary>
    /// A PUT replaces the whole app, or makes it. So it is read first: what the edit leaves alone stays, and a deleted app stays deleted.
    /// </summary>
    internal static Change Edit(string id, Func<AdminAppRequest, AdminAppRequest> edit) => Change.After(
        Read(id),
        app => Change.Put<AdminApp>(PathOf(id), edit(RequestOf(app)), saved => ShowSecretOr(saved, Outcome.Say("admin.saved"))));

    internal static Outcome ShowSecretOr(AdminApp app, Outcome otherwise) =>
        app.Secret is null ? otherwise : new() { Show = new AppCredentials(app) };

    private static AdminAppRequest RequestOf(AdminApp app) => new(app.Name)
    {
        RedirectUris = app.RedirectUris,
        Public = app.Public,
        Groups = app.Groups,
        SkipConsent = app.SkipConsent,
        Grants = app.Grants,
        Resources = app.Resources,
        IdTokenAlg = app.IdTokenAlg,
        LogoutRedirectUris = app.LogoutRedirectUris,
        BackchannelLogoutUri = app.BackchannelLogoutUri,
        LaunchUrl = app.LaunchUrl,
    };
}

/// <summary>Shows an app's new secret, this once.</summary>
public sealed record AppCredentials(AdminApp App) : Dialog;
