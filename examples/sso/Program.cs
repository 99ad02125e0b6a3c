// Stands in for an app that you host: it knows only OpenID Connect, and the three values in its settings.
using System.Security.Claims;
using Microsoft.AspNetCore.DataProtection;

var builder = WebApplication.CreateBuilder(args);
builder.Services.AddDataProtection().UseEphemeralDataProtectionProvider();
builder.Services.AddAuthorization()
    .AddAuthentication(schemes => (schemes.DefaultScheme, schemes.DefaultChallengeScheme) = ("Cookies", "OpenIdConnect"))
    .AddCookie()
    .AddOpenIdConnect(openId =>
    {
        openId.Authority = builder.Configuration["Issuer"];
        openId.ClientId = builder.Configuration["ClientId"];
        openId.ClientSecret = builder.Configuration["ClientSecret"];
        openId.ResponseType = "code";

        // For plain HTTP on localhost, where not every browser keeps a Secure cookie.
        openId.RequireHttpsMetadata = !new Uri(openId.Authority!).IsLoopback;
        openId.ResponseMode = "query";
        foreach (var cookie in new[] { openId.CorrelationCookie, openId.NonceCookie })
        {
            (cookie.SameSite, cookie.SecurePolicy) = (SameSiteMode.Lax, CookieSecurePolicy.SameAsRequest);
        }
    });

var app = builder.Build();
app.MapGet("/", (ClaimsPrincipal user) => $"Hello, {user.FindFirstValue("preferred_username")}. You came by single sign-on.")
    .RequireAuthorization();
app.Run();
