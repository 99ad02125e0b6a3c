using System.Net;
using System.Net.Security;
using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection.Extensions;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Hosting;

/// <summary>What lies under the routes: listening, TLS, proxies, logs and metrics.</summary>
internal static class ServerHost
{
    public static WebApplicationBuilder CreateBuilder(LiveSettings settings)
    {
        // The empty builder reads no ASPNETCORE_* variable and no file: the manifest's variables are the only configuration.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions
        {
            ApplicationName = typeof(ServerHost).Assembly.GetName().Name,
            ContentRootPath = AppContext.BaseDirectory,
            EnvironmentName = Environments.Production,
        });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Listen(kestrel, settings));
        builder.WebHost.UseStaticWebAssets();

        builder.Services.AddRouting();
        builder.Services.AddSingleton(settings);
        builder.Services.TryAddSingleton(TimeProvider.System);
        builder.Services.AddServerLog(settings);
        builder.AddTelemetry(settings);
        return builder;
    }

    /// <summary>Comes first in the pipeline, so that everything after it sees the real client and is logged.</summary>
    public static void UseHosting(this WebApplication app)
    {
        var settings = app.Services.GetRequiredService<LiveSettings>().CurrentValue;
        app.UseTelemetry(settings.Hosting);
        // With no known network, the middleware would believe everyone.
        if (settings.Hosting.TrustedProxies.Count > 0)
        {
            app.UseForwardedHeaders(ForwardingFrom(settings.Hosting.TrustedProxies));
        }

        app.UseMiddleware<RequestLog>();
        if (!WebNames.IsLocalhost(WebNames.HostOf(settings.WebAuthn.PublicUrl)))
        {
            app.Use(AddStrictTransportSecurity);
        }
    }

    // Sent whatever this hop's scheme: the public address is HTTPS, and browsers ignore the header over plain HTTP.
    private static Task AddStrictTransportSecurity(HttpContext context, RequestDelegate next)
    {
        if (!WebNames.IsLocalhost(context.Request.Host.Host))
        {
            context.Response.Headers.StrictTransportSecurity = "max-age=31536000";
        }

        return next(context);
    }

    private static ForwardedHeadersOptions ForwardingFrom(IEnumerable<System.Net.IPNetwork> proxies)
    {
        // No limit on hops: the client is the last address in the header that is not itself a trusted proxy.
        var options = new ForwardedHeadersOptions
        {
            ForwardedHeaders = ForwardedHeaders.XForwardedFor | ForwardedHeaders.XForwardedProto,
            ForwardLimit = null,
        };
        options.KnownProxies.Clear();
        options.KnownIPNetworks.Clear();
        foreach (var proxy in proxies)
        {
            options.KnownIPNetworks.Add(proxy);
        }

        return options;
    }

    private static void Listen(KestrelServerOptions kestrel, LiveSettings settings)
    {
        kestrel.AddServerHeader = false;
        foreach (var address in settings.CurrentValue.Hosting.Endpoints)
        {
            Listen(kestrel, address, endpoint =>
            {
                if (address.Https)
                {
                    // Chosen for each connection, so that a renewed certificate needs no restart.
                    endpoint.UseHttps(new TlsHandshakeCallbackOptions
                    {
                        OnConnection = _ => ValueTask.FromResult(new SslServerAuthenticationOptions
                        {
                            ServerCertificateContext = settings.CurrentValue.Hosting.Certificate!.Context,
                        }),
                    });
                }
                else
                {
                    endpoint.Protocols = HttpProtocols.Http1;
                }
            });
        }
    }

    private static void Listen(KestrelServerOptions kestrel, ListenAddress address, Action<ListenOptions> configure)
    {
        if (address.Address is null)
        {
            kestrel.ListenLocalhost(address.Port, configure);
        }
        else if (address.Address.Equals(IPAddress.IPv6Any))
        {
            kestrel.ListenAnyIP(address.Port, configure);
        }
        else
        {
            kestrel.Listen(address.Address, address.Port, configure);
        }
    }
}
