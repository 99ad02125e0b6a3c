using System.Net;
using System.Net.Security;
using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection.Extensions;
using PasskeyServer.Hosting.Realms;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Hosting;

/// <summary>What lies under the routes: listening, TLS, proxies, logs and metrics.</summary>
internal static class ServerHost
{
    public static WebApplicationBuilder CreateBuilder(LiveSettings settings)
    {
        var builder = CreateBareBuilder(settings);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Listen(kestrel, settings));
        builder.WebHost.UseStaticWebAssets();

        builder.Services.TryAddSingleton(TimeProvider.System);
        builder.Services.AddServerLog(settings);
        builder.AddTelemetry(settings);
        if (settings.CurrentValue.Hosting.RealmsDir is not null)
        {
            builder.Services.AddRealms();
        }

        return builder;
    }

    /// <summary>Without what there is one of in a process, which a realm leaves to the server in front of it.</summary>
    public static WebApplicationBuilder CreateBareBuilder(LiveSettings settings)
    {
        // The empty builder reads no ASPNETCORE_* variable and no file: the manifest's variables are the only configuration.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions
        {
            ApplicationName = typeof(ServerHost).Assembly.GetName().Name,
            ContentRootPath = AppContext.BaseDirectory,
            EnvironmentName = Environments.Production,
        });
        builder.Services.AddRouting().AddSingleton(settings);
        return builder;
    }

    /// <summary>Comes first in the pipeline, so that everything after it sees the real client and is logged.</summary>
    public static void UseHosting(this WebApplication app)
    {
        var settings = app.Services.GetRequiredService<LiveSettings>().CurrentValue;
        if (settings.Realm is null)
        {
            UseFront(app, settings.Hosting);
        }

        if (!WebNames.IsLocalhost(WebNames.HostOf(settings.WebAuthn.PublicUrl)))
        {
            app.Use(AddStrictTransportSecurity);
        }
    }

    private static void UseFront(WebApplication app, HostingSettings hosting)
    {
        app.UseTelemetry(hosting);
        // With no known network, the middleware would believe everyone.
        if (hosting.TrustedProxies.Count > 0)
        {
            app.UseForwardedHeaders(ForwardingFrom(hosting.TrustedProxies));
        }

        app.UseMiddleware<RequestLog>();
        app.Use(ForeignInput.MergeLeadingSlashesAsync);
        if (hosting.RealmsDir is not null)
        {
            app.UseMiddleware<RealmFront>();
        }

        app.MapStaticAssets();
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
        var realms = kestrel.ApplicationServices.GetService<LiveRealms>();
        foreach (var address in settings.CurrentValue.Hosting.Endpoints)
        {
            Listen(kestrel, address, endpoint =>
            {
                if (address.Https)
                {
                    // Chosen for each connection, so that a renewed certificate needs no restart.
                    endpoint.UseHttps(new TlsHandshakeCallbackOptions
                    {
                        OnConnection = async handshake =>
                        {
                            var own = realms is null ? null : await realms.CertificateForAsync(handshake.ClientHelloInfo.ServerName);
                            var certificate = own ?? settings.CurrentValue.Hosting.Certificate!;
                            return new SslServerAuthenticationOptions { ServerCertificateContext = certificate.Context };
                        },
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
