namespace PasskeyServer.AdminConsole.Apps;

/// <summary>Adds an app, or changes one. A list of addresses is typed one to a line.</summary>
public sealed record AppForm : Dialog
{
    public static IReadOnlyList<string> AllGrants { get; } =
        [AppGrants.AuthorizationCode, AppGrants.RefreshToken, AppGrants.DeviceCode, AppGrants.ClientCredentials];

    public static IReadOnlyList<string> Algorithms { get; } = ["RS256", "ES256"];

    /// <summary>None for a new app.</summary>
    public AdminApp? Editing { get; private init; }

    /// <summary>Of a new app. Left empty, the server makes one up.</summary>
    public string Id { get; init; } = "";

    /// <summary>Of a new app. Later <see cref="AppGroupsForm"/> changes them.</summary>
    public IReadOnlyList<string> Groups { get; init; } = [];

    public string Name { get; init; } = "";

    public string RedirectUris { get; init; } = "";

    public bool Public { get; init; }

    public bool SkipConsent { get; init; }

    public string LaunchUrl { get; init; } = "";

    public string LogoutRedirectUris { get; init; } = "";

    public string BackchannelLogoutUri { get; init; } = "";

    public IReadOnlyList<string> Grants { get; init; } = [AppGrants.AuthorizationCode, AppGrants.RefreshToken];

    public string Resources { get; init; } = "";

    public string IdTokenAlg { get; init; } = Algorithms[0];

    public bool LosesSecrets => Public && Editing is { Secrets.Count: > 0 };

    public override IEnumerable<Query> Reads => Editing is null ? [Lookups.AllGroups] : [];

    public static AppForm Of(AdminApp app) => new()
    {
        Editing = app,
        Name = app.Name,
        RedirectUris = TextOf(app.RedirectUris),
        Public = app.Public,
        SkipConsent = app.SkipConsent,
        LaunchUrl = app.LaunchUrl ?? "",
        LogoutRedirectUris = TextOf(app.LogoutRedirectUris),
        BackchannelLogoutUri = app.BackchannelLogoutUri ?? "",
        Grants = app.Grants,
        Resources = TextOf(app.Resources),
        IdTokenAlg = app.IdTokenAlg,
    };

    public AppForm WithGrant(string grant, bool allowed) =>
        this with { Grants = [.. allowed ? Grants.Union([grant]) : Grants.Except([grant])] };

    public override Change Submit() => this switch
    {
        _ when string.IsNullOrWhiteSpace(Name) => Change.Refused("admin.app.needsName"),
        _ when LinesOf(RedirectUris) is [] && Grants.Contains(AppGrants.AuthorizationCode) => Change.Refused("admin.app.needsRedirect"),
        { Editing: { } app } => AppActions.Edit(app.Id, LaidOver),
        _ => Add(Id.Trim(), LaidOver(new(Name) { Groups = Groups })),
    };

    private static Change Add(string id, AdminAppRequest request) => id switch
    {
        "" => Change.Post<AdminApp>("/apps", request, Added),

        // In a path, a browser takes these for steps to another route.
        "." or ".." => Change.Refused("admin.app.idInvalid"),
        _ => Change.Put<AdminApp>(AppActions.PathOf(id), request, Added)
            .UnlessExists(AppActions.PathOf(id), Change.Refused("admin.app.exists", id)),
    };

    private static Outcome Added(AdminApp app) =>
        AppActions.ShowSecretOr(app, Outcome.Say("admin.app.added", app.Name)) with { GoTo = Place.Of("apps", app.Id) };

    private static string TextOf(IEnumerable<string>? lines) => string.Join('\n', lines ?? []);

    private static string[] LinesOf(string text) =>
        text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private AdminAppRequest LaidOver(AdminAppRequest app) => app with
    {
        Name = Name.Trim(),
        RedirectUris = LinesOf(RedirectUris),
        Public = Public,
        SkipConsent = SkipConsent,
        LaunchUrl = LaunchUrl.Trim(),
        LogoutRedirectUris = LinesOf(LogoutRedirectUris),
        BackchannelLogoutUri = BackchannelLogoutUri.Trim(),
        Grants = Grants,
        Resources = LinesOf(Resources),
        IdTokenAlg = IdTokenAlg,
    };
}
