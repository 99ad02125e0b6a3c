namespace PasskeyServer.Browser.Tests;

/// <summary>The drop-in form on a page of someone else's: examples/web/element, under a strict content security policy.</summary>
public class ElementTests(Chromium chromium, SharedSite site)
{
    [Fact]
    public async Task Two_lines_register_and_sign_in_by_name_and_by_autofill_and_take_the_pages_styles()
    {
        var server = await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium, autofill: true);
        await ada.OpenAsync($"{site.SameSite}{SharedSite.Example}");
        await Expect(ada.Button("Sign in")).ToHaveCSSAsync("background-color", "rgb(11, 107, 87)");
        await Expect(ada.Page.GetByRole(AriaRole.Link)).ToHaveCSSAsync("text-decoration-line", "underline");
        await ada.PressAsync("Register");
        await Expect(ada.Page.GetByText("Enter a name first.")).ToBeVisibleAsync();
        await ada.InspectAsync("element");

        await ada.Username.FillAsync("<i>dropped-in</i>");
        await ada.PressAsync("Register");
        await Expect(ada.Page).ToHaveTitleAsync("Notes of <i>dropped-in</i>");
        await Expect(ada.Page.GetByText("Signed in as <i>dropped-in</i>")).ToBeVisibleAsync();
        var token = await ada.Page.EvaluateAsync<string>("document.querySelector('passkey-sign-in').client.accessToken()");
        (await server.Api.WithBearer(token).GetAsync("/v1/me")).Is(200);

        await ada.Authenticator.SetPresentAsync(false);
        await ada.PressAsync("Sign out");
        await ada.HasPromptedAsync("create", "get conditional");
        await ada.Username.FillAsync("<i>dropped-in</i>");

        // The browser answers in order, so it has then taken up the autofill request, which must not find the person present.
        await ada.Page.EvaluateAsync("PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable()");
        await ada.Authenticator.SetPresentAsync(true);
        await ada.Username.PressAsync("Enter");
        await ada.HasPromptedAsync("abort get conditional", "get");

        await ada.PressAsync("Sign out");
        await ada.HasPromptedAsync("get", "get conditional");
        await Expect(ada.Button("Sign out")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task An_origin_that_is_not_listed_is_told_so_in_the_visitors_language()
    {
        await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium, "de-AT");

        await ada.OpenAsync($"{site.Stranger}{SharedSite.Example}");

        await Expect(ada.Page.GetByRole(AriaRole.Status)).ToContainTextAsync($"muss {site.Stranger} zu „origins“");
        await Expect(ada.Page.GetByRole(AriaRole.Button)).ToHaveCountAsync(0);
        await ada.InspectAsync("element-not-listed");
    }

    [Fact]
    public async Task A_server_out_of_reach_can_be_tried_again_and_a_lost_registration_is_not_called_a_failure()
    {
        await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.Page.RouteAsync("**/client.json", route => route.AbortAsync(), new() { Times = 1 });
        await ada.Page.RouteAsync("**/v1/register/verify", route => route.AbortAsync());
        await ada.OpenAsync($"{site.SameSite}{SharedSite.Example}");

        await ada.PressAsync("Try again");
        await ada.Username.FillAsync("unconfirmed");
        await ada.PressAsync("Register");

        await Expect(ada.Page.GetByText("your passkey may have been saved")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_notice_in_another_script_does_not_turn_the_form_around()
    {
        await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.OpenAsync($"{site.SameSite}{SharedSite.Example}");
        await Expect(ada.Username).ToBeVisibleAsync();

        await ada.Page.EvaluateAsync("document.querySelector('passkey-sign-in').say({ text: 'مرحبا', tone: 'info' })");

        await Expect(ada.Page.Locator(".notice")).ToHaveCSSAsync("direction", "rtl");
        Assert.Equal("ltr", await ada.Username.EvaluateAsync<string>("field => getComputedStyle(field).direction"));
    }

    [Fact]
    public async Task Recovery_leads_back_to_where_a_single_page_app_is_at_the_press()
    {
        await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.Page.RouteAsync("**/_framework/*", _ => { });
        await ada.OpenAsync($"{site.SameSite}{SharedSite.Example}");
        await Expect(ada.Username).ToBeVisibleAsync();

        await ada.Page.EvaluateAsync("history.pushState(null, '', '/checkout')");
        var request = await ada.Page.RunAndWaitForRequestAsync(
            () => ada.Page.GetByRole(AriaRole.Link).ClickAsync(), request => request.IsNavigationRequest);

        Assert.Contains($"return_to={Uri.EscapeDataString($"{site.SameSite}/checkout")}", request.Url, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_element_talks_to_the_server_that_it_names_and_closes_its_prompt_when_it_is_removed()
    {
        await site.StartAsync();
        await using var other = await TestServer.StartAsync(Store.Sqlite, ("origins", site.SameSite), ("registration", "invite"));
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.Authenticator.SetPresentAsync(false);
        await ada.OpenAsync(site.SameSite);
        await ada.Page.EvaluateAsync(
            """
            ([from, server]) => import(`${from}/client.js`).then(() => {
                document.body.innerHTML = `<passkey-sign-in server="${server}" lang="es"></passkey-sign-in>`;
            })
            """,
            new[] { (await site.StartAsync()).Url, other.Url });

        await ada.PressAsync("Iniciar sesión");
        await Expect(ada.Button("Registrarse")).ToHaveCountAsync(0);
        await ada.HasPromptedAsync("get");
        await ada.Page.EvaluateAsync("document.body.replaceChildren()");
        await ada.HasPromptedAsync("get", "abort get");
    }
}
