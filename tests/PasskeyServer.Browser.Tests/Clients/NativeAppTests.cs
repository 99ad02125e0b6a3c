using System.Net;
using Duende.IdentityModel.OidcClient;
using Duende.IdentityModel.OidcClient.Browser;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;

namespace PasskeyServer.Browser.Tests.Clients;

public class NativeAppTests(Chromium chromium, Provider provider)
{
    private static readonly string[] s_anyPort = ["http://127.0.0.1/callback"];

    [Fact]
    public async Task Duendes_OidcClient_signs_in_on_any_loopback_port_with_a_press_each_time_and_refreshes()
    {
        var stop = TestContext.Current.CancellationToken;
        var (id, _) = await provider.AddAppAsync(new { name = "Desk", redirectUris = s_anyPort, @public = true });
        await using var ada = await Member.JoinAsync(chromium, provider, "clerk");

        var desk = Desk(id, ada, async () =>
        {
            await ada.SignInToAsync("Desk");
            await ada.AllowAsync("Desk");
        });
        var first = await desk.LoginAsync(cancellationToken: stop);
        Assert.False(first.IsError, $"{first.Error}: {first.ErrorDescription}");
        Assert.Equal(ada.Id, first.User.FindFirst("sub")?.Value);
        Assert.Equal(Member.Group, first.User.FindFirst("groups")?.Value);

        var renewed = await desk.RefreshTokenAsync(first.RefreshToken, cancellationToken: stop);
        Assert.False(renewed.IsError, $"{renewed.Error}: {renewed.ErrorDescription}");
        Assert.NotEqual(first.RefreshToken, renewed.RefreshToken);
        Assert.Contains((await desk.GetUserInfoAsync(renewed.AccessToken, stop)).Claims, claim => claim.Value == ada.Email);

        // Any program on the machine can pose as this one, so the earlier consent does not count.
        var refused = await Desk(id, ada, () => ada.Visitor.PressAsync("Cancel")).LoginAsync(cancellationToken: stop);
        Assert.Equal("access_denied", refused.Error);
    }

    private OidcClient Desk(string id, Member member, Func<Task> answer) => new(new()
    {
        Authority = provider.Issuer,
        ClientId = id,
        RedirectUri = $"http://127.0.0.1:{Machine.FreePort()}/callback",
        Scope = "openid profile email groups offline_access",
        Browser = new SystemBrowser(member, answer),
        BackchannelHandler = Https.Handler(provider.Authority),
    });

    /// <summary>What each desktop app supplies: it opens the browser, and listens on loopback for the answer.</summary>
    private sealed class SystemBrowser(Member member, Func<Task> answer) : Duende.IdentityModel.OidcClient.Browser.IBrowser
    {
        public async Task<BrowserResult> InvokeAsync(BrowserOptions options, CancellationToken cancellationToken = default)
        {
            var called = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
            var builder = WebApplication.CreateEmptyBuilder(new());
            builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, new Uri(options.EndUrl).Port));
            await using var listener = builder.Build();
            listener.Run(context =>
            {
                called.TrySetResult(context.Request.GetEncodedUrl());
                return context.Response.WriteAsync("Back to the app");
            });
            await listener.StartAsync(cancellationToken);

            await member.Visitor.OpenAsync(options.StartUrl);
            await answer();
            await member.SeesAsync("Back to the app");
            return new BrowserResult { ResultType = BrowserResultType.Success, Response = await called.Task };
        }
    }
}
