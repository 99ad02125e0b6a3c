using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace PasskeyServer.Browser.Tests.Clients;

public class SinglePageAppTests(Chromium chromium, Provider provider)
{
    [Fact]
    public async Task Oidc_client_ts_signs_in_and_out_in_a_popup_and_calls_the_provider_from_another_site()
    {
        var origin = Provider.NewOrigin("notes");
        string[] callback = [$"{origin}/callback"];
        var (id, _) =
            await provider.AddAppAsync(new { name = "Notes", redirectUris = callback, logoutRedirectUris = callback, @public = true });
        await using var notes = await StartNotesAsync(origin, id);
        await using var ada = await Member.JoinAsync(chromium, provider, "writer");
        await ada.Visitor.OpenAsync(origin);

        var popup = await ada.Page.RunAndWaitForPopupAsync(() => ada.Visitor.PressAsync("Enter"));
        await ada.Visitor.Authenticator.ShareWithAsync(popup);
        await ada.SignInToAsync("Notes", popup);

        // This version would manage without its opener, by a broadcast, but an app that watches the popup would take it for closed.
        await Expect(popup.GetByRole(AriaRole.Button, new() { Name = "Allow" })).ToBeVisibleAsync();
        Assert.True(await popup.EvaluateAsync<bool>("opener !== null"));
        await ada.AllowAsync("Notes", popup);
        await ada.SeesAsync($"Entered as {ada.Id}, {ada.Email}");

        await ada.Visitor.PressAsync("Renew");
        await ada.SeesAsync($"Renewed as {ada.Id}, {ada.Email}");

        await ada.Visitor.PressAsync("Leave");
        await ada.SeesAsync("Left");
        var next = await ada.Page.RunAndWaitForPopupAsync(() => ada.Visitor.PressAsync("Enter"));
        await Expect(next.Locator("#username")).ToBeVisibleAsync();
    }

    private async Task<WebApplication> StartNotesAsync(string origin, string id)
    {
        var library = NodePackages.FileOf("oidc-client-ts", "dist/browser/oidc-client-ts.min.js");
        var settings = JsonSerializer.Serialize(new { authority = provider.Issuer, client_id = id });
        var page = $"""
            <!doctype html><title>Notes</title>
            <button id="enter">Enter</button><button id="renew">Renew</button><button id="leave">Leave</button><output></output>
            <script id="settings" type="application/json">{settings}</script>
            <script src="/library.js"></script>
            <script type="module">{Visitor.Script("oidc-client-ts")}</script>
            """;
        var notes = provider.HostAt(origin).Build();
        notes.MapGet("/library.js", () => Results.File(library, "text/javascript"));
        notes.MapFallback(() => Results.Content(page, "text/html"));
        await notes.StartAsync();
        return notes;
    }
}
