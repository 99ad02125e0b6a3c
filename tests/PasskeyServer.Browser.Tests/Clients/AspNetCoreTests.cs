using System.Security.Claims;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace PasskeyServer.Browser.Tests.Clients;

public class AspNetCoreTests(Chromium chromium, Provider provider)
{
    private const string Cookies = CookieAuthenticationDefaults.AuthenticationScheme;
    private const string OpenId = OpenIdConnectDefaults.AuthenticationScheme;

    [Fact]
    public async Task AddOpenIdConnect_pushes_its_request_gets_a_form_post_and_signs_out()
    {
        var origin = Provider.NewOrigin("shop");
        var (id, secret) = await provider.AddAppAsync(new
        {
            name = "Shop",
            redirectUris = new[] { $"{origin}/signin-oidc" },
            logoutRedirectUris = new[] { $"{origin}/signout-callback-oidc" },
        });
        using var place = new Workplace();
        await using var shop = await StartShopAsync(origin, id, secret, place.Folder);
        await using var ada = await Member.JoinAsync(chromium, provider, "shopper");

        var authorize = await ada.Page.RunAndWaitForRequestAsync(
            () => ada.Visitor.OpenAsync($"{origin}/orders?page=2"), $"{provider.Issuer}/oauth/authorize?*");
        await ada.SignInToAsync("Shop");
        var callback = await ada.Page.RunAndWaitForRequestAsync(() => ada.AllowAsync("Shop"), $"{origin}/signin-oidc");

        await ada.SeesAsync($"Orders of {ada.Username} ({ada.Id})");
        Assert.Equal($"{origin}/orders?page=2", ada.Page.Url);
        Assert.Contains("request_uri=", authorize.Url);
        Assert.Equal("POST", callback.Method);

        await ada.Visitor.OpenAsync($"{origin}/sign-out");
        await ada.SeesAsync("Come again");
        await ada.Visitor.OpenAsync($"{origin}/orders");
        await ada.SignInToAsync("Shop");
        await ada.SeesAsync($"Orders of {ada.Username}");
    }

    private async Task<WebApplication> StartShopAsync(string origin, string id, string? secret, string keyFolder)
    {
        var builder = provider.HostAt(origin);
        builder.Services.AddAuthorization().AddDataProtection().PersistKeysToFileSystem(new DirectoryInfo(keyFolder));
        builder.Services.AddAuthentication(schemes => (schemes.DefaultScheme, schemes.DefaultChallengeScheme) = (Cookies, OpenId))
            .AddCookie()
            .AddOpenIdConnect(options =>
            {
                (options.Authority, options.ClientId, options.ClientSecret) = (provider.Issuer, id, secret);
                options.BackchannelHttpHandler = Https.Handler(provider.Authority);

                // Its default is the implicit grant.
                options.ResponseType = "code";

                // Without the ID token, its sign-out names no app.
                options.SaveTokens = true;
            });

        var shop = builder.Build();
        shop.MapGet("/", () => "Come again");
        shop.MapGet("/sign-out", () => Results.SignOut(new() { RedirectUri = "/" }, [Cookies, OpenId]));
        shop.MapGet("/orders", (ClaimsPrincipal user) =>
            $"Orders of {user.FindFirstValue("preferred_username")} ({user.FindFirstValue(ClaimTypes.NameIdentifier)})")
            .RequireAuthorization();
        await shop.StartAsync();
        return shop;
    }
}
