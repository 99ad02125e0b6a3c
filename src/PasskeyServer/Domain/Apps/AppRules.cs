using PasskeyServer.Contracts;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Domain.Groups;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Apps;

/// <summary>Checks an app as an administrator or an import describes it.</summary>
internal static class AppRules
{
    public const string Rs256 = "RS256";
    public const string Es256 = "ES256";

    private const int MaxIdLength = 128;
    private const int MaxListLength = 100;

    private static readonly string[] s_grants =
        [AppGrants.AuthorizationCode, AppGrants.RefreshToken, AppGrants.ClientCredentials, AppGrants.DeviceCode];

    /// <summary>With no colon, an id is never a resource, and can stand in a Basic header as it is.</summary>
    public static bool IsId(string id) =>
        id.Length <= MaxIdLength && id.Any(char.IsAsciiLetterOrDigit) && id.All(c => char.IsAsciiLetterOrDigit(c) || "._-".Contains(c));

    /// <summary>A token for such an audience would pass at the backends that trust our own. Some ignore case or a final slash.</summary>
    public static bool IsOwnAudience(string audience, ServerSettings settings) =>
        new[] { settings.Sessions.TokenAudience, $"{settings.Sessions.TokenAudience}#confirmation" }
            .Any(own => own.TrimEnd('/').Equals(audience.TrimEnd('/'), StringComparison.OrdinalIgnoreCase));

    /// <summary>The row has no secrets.</summary>
    public static Outcome<AppRow> Read(string id, AdminAppRequest request, Call call)
    {
        if (Names.ReadLabel("name", request.Name).Failed(out var name, out var error))
        {
            return error;
        }

        var app = new AppRow
        {
            Id = id,
            Name = name,
            RedirectUris = Once(request.RedirectUris),
            Public = request.Public ?? false,
            Groups = Once(request.Groups),
            SkipConsent = request.SkipConsent ?? false,
            Grants = Once(request.Grants ?? [AppGrants.AuthorizationCode, AppGrants.RefreshToken]),
            Resources = Once(request.Resources),
            IdTokenAlg = request.IdTokenAlg ?? Rs256,
            LogoutRedirectUris = Once(request.LogoutRedirectUris),
            BackchannelLogoutUri = request.BackchannelLogoutUri is "" ? null : request.BackchannelLogoutUri,
            LaunchUrl = request.LaunchUrl is "" ? null : request.LaunchUrl,
            CreatedAt = call.Now,
        };
        return (FaultInLists(app, OutboundPolicy.Of(call.Settings)) ?? FaultInWhole(app, call.Settings)) is { } fault
            ? Errors.Invalid(fault)
            : app;
    }

    /// <summary>Catches the slips of a person who saves an app. What is stored already, or imported, is not held to these.</summary>
    /// <param name="old">None for a new app.</param>
    public static ApiError? RefuseChange(AppRow? old, AppRow app, AdminAppRequest request)
    {
        if (old is { Groups: not [] } && request.Groups is null)
        {
            return Errors.Invalid(
                $"The app is limited to {string.Join(", ", old.Groups)}, and leaving out 'groups' would open it to everyone. "
                + $"Give its groups again. To open it, send \"groups\": [], or run: passkey-server apps set {app.Id} --group ''");
        }

        return AddressesOf(app).Except(AddressesOf(old)).FirstOrDefault(AppAddresses.LooksLikeSeveral) is { } joined
            ? Errors.Invalid(
                $"'{joined}' looks like several addresses in one. Give each by itself, with no separator: "
                + "on a line of its own in the console, or by repeating the command's option.")
            : null;
    }

    private static string[] AddressesOf(AppRow? app) => app is null
        ? []
        : [.. app.RedirectUris, .. app.LogoutRedirectUris, .. app.Resources, app.BackchannelLogoutUri ?? "", app.LaunchUrl ?? ""];

    // JSON can put a null in a list of strings.
    private static string[] Once(IEnumerable<string?>? items) => [.. (items ?? []).Select(item => item ?? "").Distinct()];

    private static string? FaultInLists(AppRow app, OutboundPolicy outbound) =>
        FaultIn("redirectUris", app.RedirectUris, address => AppAddresses.RedirectFault(address, !app.Public))
        ?? FaultIn("logoutRedirectUris", app.LogoutRedirectUris, address => AppAddresses.RedirectFault(address, !app.Public))
        ?? FaultIn("resources", app.Resources, AppAddresses.ResourceFault)
        ?? FaultIn("launchUrl", app.LaunchUrl is { } launch ? [launch] : [], AppAddresses.WebFault)
        ?? FaultIn("backchannelLogoutUri", app.BackchannelLogoutUri is { } logout ? [logout] : [], url =>
            AppAddresses.ReceiverFault(url, outbound))
        ?? FaultIn("groups", app.Groups, group => GroupNames.Read(group).Failed(out _, out _) ? "is not a group's name" : null)
        ?? FaultIn("grants", app.Grants, grant => s_grants.Contains(grant) ? null : $"is not one of {string.Join(", ", s_grants)}");

    private static string? FaultIn(string field, string[] items, Func<string, string?> faultOf) => items.Length > MaxListLength
        ? $"'{field}' has more than {MaxListLength} entries."
        : items.Select(item => faultOf(item) is { } fault ? $"In '{field}', '{item}' {fault}." : null).FirstOrDefault(f => f is not null);

    private static string? FaultInWhole(AppRow app, ServerSettings settings) => app switch
    {
        _ when !IsId(app.Id) => $"An app's id is 1 to {MaxIdLength} of A-Z a-z 0-9 . _ - with at least one letter or digit.",
        _ when app.Resources.Prepend(app.Id).FirstOrDefault(audience => IsOwnAudience(audience, settings)) is { } own =>
            $"'{own}' is token_audience, so the app's tokens would pass for this server's own. Choose another id or resource.",
        { IdTokenAlg: not (Rs256 or Es256) } => $"'idTokenAlg' must be {Rs256} or {Es256}.",
        { Grants: [] or [AppGrants.RefreshToken] } => "'grants' gives the app no way to get a token. Leave it out for the usual ones.",
        { RedirectUris: [] } when app.Grants.Contains(AppGrants.AuthorizationCode) =>
            "'redirectUris' is empty. Give the callback address that the app's own settings or manual name.",
        { Public: true } when app.Grants.Contains(AppGrants.ClientCredentials) =>
            "A public app has no secret, so it cannot use client_credentials.",
        _ => null,
    };
}
