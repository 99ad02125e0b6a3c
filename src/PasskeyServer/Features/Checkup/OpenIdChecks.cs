using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Checkup;

internal static class OpenIdChecks
{
    public static async Task<List<Finding>> RunAsync(AppStore apps, GroupStore groups, ServerSettings settings)
    {
        List<Finding> findings = [];
        foreach (var app in (await apps.ListAsync()).OrderBy(AppDirectory.KeyOf, StringComparer.Ordinal))
        {
            findings.Add(await CheckAsync(app, groups, settings));
        }

        return findings;
    }

    public static async Task<Finding> CheckAsync(AppRow app, GroupStore groups, ServerSettings settings)
    {
        var named = $"{app.Name} ({app.Id})";
        var signsPeopleIn = app.Grants.Any(grant => grant is AppGrants.AuthorizationCode or AppGrants.DeviceCode);
        var missing = app.Groups.ExceptBy((await groups.FindAllAsync(app.Groups)).Select(group => group.NameKey), GroupRow.KeyOf).ToList();
        return app switch
        {
            _ when app.Resources.Prepend(app.Id).Any(audience => AppRules.IsOwnAudience(audience, settings)) => Finding.Fail(
                $"{named} has token_audience as its id or a resource, and gets no token for that.", "Change one of the two."),
            { Public: false, Secrets: [] } =>
                Finding.Fail($"{named} has no secret, so it can get no token.", $"Run: passkey-server apps add-secret {app.Id}"),
            { Groups: [] } when signsPeopleIn && settings.Access.Registration != RegistrationMode.Invite => Finding.Warn(
                $"{named} admits everyone, and registration is open to anyone who can reach this server.",
                $"Set registration to invite, or run: passkey-server apps set {app.Id} --group NAME"),
            { Groups: [] } => Finding.Ok(signsPeopleIn ? $"{named} admits everyone who was invited." : $"{named} signs nobody in."),
            _ when missing is [var group, ..] => Finding.Warn(
                $"{named} admits members of {string.Join(", ", app.Groups)}, but no group is named {string.Join(" or ", missing)}.",
                $"Check the spelling, or run: passkey-server groups add {group}"),
            _ => Finding.Ok($"{named} admits members of {string.Join(", ", app.Groups)}."),
        };
    }
}
