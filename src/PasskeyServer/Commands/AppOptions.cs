using System.CommandLine;
using PasskeyServer.Contracts;

namespace PasskeyServer.Commands;

/// <summary>An app's members, as options.</summary>
internal sealed class AppOptions
{
    private readonly Option<string[]> _redirects = List("--redirect-uri", "address", "The app's callback URL.", "--redirect");
    private readonly Option<string[]> _groups = List("--group", "name", "Admit only members of this group.");
    private readonly Option<string[]> _resources = List("--resource", "address", "An audience that it may ask for.");
    private readonly Option<string[]> _logouts = List("--logout-redirect-uri", "address", "Where it may send people after sign-out.");
    private readonly Option<string[]> _grants =
        List("--grant", "name", "authorization_code and refresh_token by default; also client_credentials and device_code.");

    private readonly Option<bool?> _public = new("--public") { Description = "It can keep no secret: a browser, phone or desktop app." };
    private readonly Option<bool?> _skipConsent = new("--skip-consent") { Description = "Do not ask people before signing them in to it." };
    private readonly Option<string> _algorithm = new("--id-token-alg") { Description = "RS256, the default, or ES256." };
    private readonly Option<string> _launchUrl = new("--launch-url") { Description = "The address that opens it from the account page." };
    private readonly Option<string> _backchannel = new("--backchannel-logout-uri") { Description = "Its address for sign-out notices." };

    public Command AddTo(Command command)
    {
        Option[] all = [_redirects, _public, _groups, _skipConsent, _grants, _resources, _algorithm, _logouts, _backchannel, _launchUrl];
        Array.ForEach(all, command.Add);
        return command;
    }

    /// <param name="old">Gives the members for which there is no option.</param>
    public AdminAppRequest Read(ParseResult given, string name, AdminApp? old = null)
    {
        // An empty value clears a list, but only where there was one: an unset shell variable must not make an app for everyone.
        IReadOnlyList<string>? Items(Option<string[]> option) =>
            given.GetValue(option) is [_, ..] items ? Array.FindAll(items, item => item != "" || old is null) : null;

        return new AdminAppRequest(name)
        {
            RedirectUris = Items(_redirects) ?? old?.RedirectUris,
            Public = given.GetValue(_public) ?? old?.Public,
            Groups = Items(_groups) ?? old?.Groups,
            SkipConsent = given.GetValue(_skipConsent) ?? old?.SkipConsent,
            Grants = Items(_grants) ?? old?.Grants,
            Resources = Items(_resources) ?? old?.Resources,
            IdTokenAlg = given.GetValue(_algorithm) ?? old?.IdTokenAlg,
            LogoutRedirectUris = Items(_logouts) ?? old?.LogoutRedirectUris,
            BackchannelLogoutUri = given.GetValue(_backchannel) ?? old?.BackchannelLogoutUri,
            LaunchUrl = given.GetValue(_launchUrl) ?? old?.LaunchUrl,
        };
    }

    private static Option<string[]> List(string name, string helpName, string description, params string[] aliases) =>
        new(name, aliases) { Description = $"{description} May be repeated.", HelpName = helpName };
}
