using System.Text.Json;
using PasskeyServer.AdminConsole;
using PasskeyServer.AdminConsole.Apps;

namespace PasskeyServer.Core.Tests.AdminConsole;

public class AppsTests
{
    private static readonly AppSecret s_secret = new("secret-1", Desk.Admin.CreatedAt);

    // No member has its default, so that one which is dropped shows.
    private static readonly AdminApp s_wiki = new(
        "wiki", "Wiki", ["https://a.example", "https://b.example"], true, true, ["device_code", "later"], "ES256", [], s_secret.CreatedAt)
    {
        Groups = ["staff"],
        Resources = ["https://api.example"],
        LogoutRedirectUris = ["https://wiki.example/bye"],
        BackchannelLogoutUri = "https://wiki.example/logout",
        LaunchUrl = "https://wiki.example",
    };

    private static readonly AppForm s_typed = new() { Name = " Wiki ", RedirectUris = " https://a.example \r\n\nhttps://b.example" };

    [Fact]
    public void A_new_app_shows_its_secret_once_over_its_own_screen()
    {
        var desk = Desk.At("/admin/apps").Submit(s_typed with { Groups = ["staff"] });

        var sent = Sent(desk, "POST /apps");
        Assert.Equal("Wiki", sent.Name);
        Assert.Equal(s_wiki.RedirectUris, sent.RedirectUris);
        Assert.Equal(["staff"], sent.Groups);
        desk.Answer("POST /apps", s_wiki with { Secret = "hush" });

        Assert.Equal("wiki", desk.Screen<AppScreen>().Id);
        Assert.Equal("hush", desk.Dialog<AppCredentials>().App.Secret);
        Assert.Null(desk.Send(new Intent.Close()).View.Dialog);
    }

    [Fact]
    public void A_chosen_id_does_not_replace_the_app_that_has_it()
    {
        var desk = Desk.At("/admin/apps").Submit(s_typed with { Id = "wiki" }).Answer("GET /apps/wiki", s_wiki);

        Assert.Equal("admin.app.exists", desk.View.Note?.Key);
        Assert.DoesNotContain("PUT /apps/wiki", desk.Waiting);
    }

    [Theory]
    [InlineData(" ", "https://wiki.example", "", "admin.app.needsName")]
    [InlineData("Wiki", " \n", "", "admin.app.needsRedirect")]
    [InlineData("Wiki", "https://wiki.example", "..", "admin.app.idInvalid")]
    public void What_is_missing_is_named_in_the_dialog(string name, string redirects, string id, string why)
    {
        var desk = Desk.At("/admin/apps").Submit(new AppForm { Name = name, RedirectUris = redirects, Id = id });

        Assert.Equal(why, desk.View.Note?.Key);
        Assert.Equal(name, desk.Dialog<AppForm>().Name);
    }

    [Fact]
    public void An_app_that_no_browser_signs_in_to_needs_no_redirect_address()
    {
        var form = new AppForm { Name = "Job" }.WithGrant(AppGrants.AuthorizationCode, false).WithGrant(AppGrants.ClientCredentials, true);

        Assert.Equal(["refresh_token", "client_credentials"], Sent(Desk.At("/admin/apps").Submit(form), "POST /apps").Grants);
    }

    [Fact]
    public void An_edit_sends_every_member_that_it_did_not_change()
    {
        foreach (var dialog in new Dialog[] { AppForm.Of(s_wiki), new AppGroupsForm(s_wiki) })
        {
            var sent = Sent(Desk.At("/admin/apps").Submit(dialog).Answer("GET /apps/wiki", s_wiki), "PUT /apps/wiki");

            Assert.All(typeof(AdminAppRequest).GetProperties(), member =>
            {
                Assert.Equal(typeof(AdminApp).GetProperty(member.Name)!.GetValue(s_wiki), member.GetValue(sent));
                Assert.Equal(member.Name == nameof(AdminApp.Secret), member.GetValue(sent) is null);
            });
        }
    }

    [Fact]
    public void An_edit_keeps_a_limit_that_was_set_while_its_dialog_was_open()
    {
        var desk = Desk.At("/admin/apps").Submit(AppForm.Of(s_wiki with { Groups = null }) with { Name = "Docs" });

        var sent = Sent(desk.Answer("GET /apps/wiki", s_wiki), "PUT /apps/wiki");

        Assert.Equal("Docs", sent.Name);
        Assert.Equal(["staff"], sent.Groups);
    }

    [Fact]
    public void An_edit_does_not_bring_back_a_deleted_app()
    {
        var desk = Desk.At("/admin/apps").Submit(new AppGroupsForm(s_wiki)).Refuse("GET /apps/wiki", ErrorCodes.NotFound);

        Assert.Equal("admin.error.notFound", desk.View.Note?.Key);
        Assert.DoesNotContain("PUT /apps/wiki", desk.Waiting);
    }

    [Fact]
    public void An_app_that_stops_being_public_shows_the_secret_that_it_gets()
    {
        var desk = Desk.At("/admin/apps").Submit(AppForm.Of(s_wiki) with { Public = false }).Answer("GET /apps/wiki", s_wiki);

        Assert.Equal("hush", desk.Answer("PUT /apps/wiki", s_wiki with { Secret = "hush" }).Dialog<AppCredentials>().App.Secret);
    }

    [Fact]
    public void A_further_secret_is_shown_after_the_passkey_check_that_it_needs()
    {
        var desk = Desk.At("/admin/apps/wiki").Send(new Intent.Run(AppActions.AddSecret(s_wiki)));

        desk.Refuse("POST /apps/wiki/secrets", ErrorCodes.ReauthenticationRequired).UsePasskey();
        desk.Answer("POST /apps/wiki/secrets", s_secret with { Secret = "hush" });

        Assert.Equal("hush", desk.Dialog<AppCredentials>().App.Secret);
    }

    [Fact]
    public void Losing_the_last_secret_is_warned_of()
    {
        var app = s_wiki with { Public = false, Secrets = [s_secret] };

        Assert.Equal("admin.app.removeLastSecret", AppActions.RemoveSecret(app, s_secret).Key);
        Assert.Equal("admin.app.removeSecret", AppActions.RemoveSecret(app with { Secrets = [s_secret, s_secret] }, s_secret).Key);
        Assert.False(AppForm.Of(app).LosesSecrets);
        Assert.True((AppForm.Of(app) with { Public = true }).LosesSecrets);
    }

    [Theory]
    [InlineData("?tab=unknown&userId=7")]
    [InlineData("?tab=claims")]
    [InlineData("?tab=claims&userId=7", "GET /users/7", "GET /apps/wiki/claims?userId=7")]
    [InlineData("?tab=refusals", "GET /apps/wiki/refusals")]
    public void Each_tab_reads_only_what_it_shows(string query, params string[] further) =>
        Assert.Equal(["GET /apps/wiki", .. further], Desk.At($"/admin/apps/wiki{query}").Waiting);

    private static AdminAppRequest Sent(Desk desk, string route) =>
        JsonSerializer.Deserialize(desk.BodyOf(route)!, ContractsJson.Default.AdminAppRequest)!;
}
