using System.Text.Json;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Pages;
using PasskeyServer.Domain.Returns;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;
using RegistrationMode = PasskeyServer.Platform.Settings.RegistrationMode;

namespace PasskeyServer.Features.FrontEnd;

/// <summary>The root address. It sends back whoever is signed in already, and gives anyone else a page that works at once.</summary>
internal sealed class FrontDoor(SessionAuthenticator sessions, IEnumerable<IAppNames> appNames, PageFiles files)
{
    public async Task<IResult> OpenAsync(HttpContext context, Call call)
    {
        var (request, settings) = (context.Request, call.Settings);
        var back = ReturnAddress.Accept(request.Query["return_to"] is [var only] ? only : null, settings);
        if (back is not null)
        {
            context.Response.KeepOpener();
        }

        var prompts = request.Query["prompt"].ToString().Split(' ', ',');
        var fresh = prompts.Any(prompt => prompt is Prompts.Login or Prompts.SelectAccount or Prompts.Create);
        var username = await UnlessDatabaseFailsAsync(() => UsernameAsync(request, call));
        if (back is not null && username is not null && !fresh)
        {
            return RedirectCounter.IsLoop(context, back.Url, call) ? LoopPage(back, settings) : Results.Redirect(back.Url);
        }

        var checksAgain = prompts.Contains(Prompts.Login);
        var hint = Username.TryParse(request.Query["login_hint"], out var hinted, out _) ? hinted.Value : checksAgain ? username : null;
        var registerFirst = prompts.Contains(Prompts.Create) && settings.Access.Registration != RegistrationMode.Invite;
        var arrival = new Arrival(FormSetup.For(request, settings), username is not null, fresh, registerFirst, hint, back?.Url);
        var view = new FrontView(JsonSerializer.Serialize(arrival, FormSetup.Json), files.ImportMap, files.Fingerprinted)
        {
            RegisterFirst = registerFirst,
            OpensAccount = username is not null && !fresh,
            AppName = back is null ? null : await UnlessDatabaseFailsAsync(() => AppNameAsync(back, call)),
            SessionAccount = prompts.Contains(Prompts.SelectAccount) && !checksAgain ? username : null,
            Onward = back?.Url ?? "./",
        };

        var site = new PageSite(settings.WebAuthn.RpName, settings.WebAuthn.PublicUrl, FormSetup.CatalogFor(request, settings));
        var html = await ServerPage.Of<FrontPage>((nameof(FrontPage.View), view)).RenderAsync(context.RequestServices, site);
        context.Response.AllowInlineScript(files.ImportMap);
        return Results.Content(html, "text/html; charset=utf-8");
    }

    // A new sign-in gives a new cookie, which helps where the old one was set for too few hosts.
    private static ServerPage LoopPage(ReturnAddress back, ServerSettings settings) => ServerPage.Message(
        StatusCodes.Status403Forbidden,
        new Phrase("redirectLoop.title"),
        new Phrase("redirectLoop.text", back.Origin),
        new PageLink(new Phrase("redirectLoop.signIn"), back.SignInUrl(settings, Prompts.Login)));

    // The page still shows, and its form says what is wrong.
    private static async Task<string?> UnlessDatabaseFailsAsync(Func<Task<string?>> read)
    {
        try
        {
            return await read();
        }
        catch (Exception fault) when (Database.FaultBehind(fault) is not null)
        {
            return null;
        }
    }

    private async Task<string?> UsernameAsync(HttpRequest request, Call call) =>
        (await sessions.ByCookieAsync(request, call)).Failed(out var me, out _) ? null : me.User.Username;

    private async Task<string?> AppNameAsync(ReturnAddress back, Call call)
    {
        foreach (var names in appNames)
        {
            if (await names.NameOfAsync(back, call) is { } name)
            {
                return name;
            }
        }

        return back.Origin == call.Settings.WebAuthn.PublicUrl ? null : WebNames.HostOf(back.Origin);
    }

    /// <summary>What the page's js/arrival.js reads.</summary>
    private sealed record Arrival(FormSetup Form, bool SignedIn, bool Fresh, bool RegisterFirst, string? Username, string? ReturnTo);
}
