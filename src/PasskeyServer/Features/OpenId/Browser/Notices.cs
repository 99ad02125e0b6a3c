using PasskeyServer.Domain.Pages;
using PasskeyServer.Features.OpenId.Pages;
using PasskeyServer.Features.OpenId.Protocol;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.OpenId.Browser;

/// <summary>The pages that more than one flow ends on.</summary>
internal static class Notices
{
    public static readonly ServerPage Forged =
        ServerPage.Message(StatusCodes.Status403Forbidden, "oauth.forged.title", "oauth.forged.text");

    /// <summary>An error that cannot go back to the app. It tells the operator the cause, and what the app sent.</summary>
    public static IResult Refused(OAuthError error, Parameters sent)
    {
        var page = ServerPage.Of<RefusalPage>(
            (nameof(RefusalPage.Cause), $"{error.Error}: {error.Description}"),
            (nameof(RefusalPage.Sent), Echo(sent, "client_id", "redirect_uri")));
        var withAddress = error with { Description = string.Join(' ', [error.Description, .. Echo(sent, "redirect_uri")]) };
        return withAddress.ShownAs(page with { Status = StatusCodes.Status400BadRequest, UiLocales = sent["ui_locales"] });
    }

    public static ServerPage NotAdmitted(AppRow app, UserRow user, Redirect toAnotherAccount) => ServerPage.Message(
        StatusCodes.Status403Forbidden,
        new Phrase("oauth.outsider.title", app.Name),
        new Phrase("oauth.outsider.text", user.Username),
        new PageLink("oauth.anotherAccount", toAnotherAccount.Url));

    /// <summary>Percent-encoded where it is not plain, so that a crafted link cannot put a sentence on our page.</summary>
    public static string[] Echo(Parameters sent, params string[] names) =>
    [
        .. from name in names
           where sent[name] is not null
           let plain = sent[name]!.EnumerateRunes().Take(300)
               .Select(r => r.Value is > ' ' and <= '~' ? $"{r}" : Uri.EscapeDataString($"{r}"))
           select $"{name}: {string.Concat(plain)}",
    ];
}
