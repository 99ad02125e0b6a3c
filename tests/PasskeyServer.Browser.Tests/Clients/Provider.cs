using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace PasskeyServer.Browser.Tests.Clients;

/// <summary>One published server for all the clients that others wrote. It speaks HTTPS, as their defaults demand.</summary>
public sealed class Provider : IAsyncDisposable
{
    private readonly ServerProcess _server =
        new(("listen", $"https://localhost:{Machine.FreePort()}"), ("admin_api_key", TestServer.AdminKey));
    private readonly Lazy<Task> _started;

    public Provider() => _started = new(LaunchAsync);

    internal string Issuer => _server.Url;

    /// <summary>Holds cert.pem, key.pem and ca.pem. The apps serve with the same certificate, since the browser takes any.</summary>
    internal string Certificates => Path.Combine(_server.Folder, "certs");

    internal string Authority => Path.Combine(Certificates, "ca.pem");

    internal ApiClient Admin => Https.Client(Issuer, Authority).WithBearer(TestServer.AdminKey);

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    /// <summary>A new origin for an app. It is another site than the provider's, so browsers treat the two as strangers.</summary>
    internal static string NewOrigin(string name) => $"https://{name}.localhost:{Machine.FreePort()}";

    internal Task StartAsync() => _started.Value;

    /// <summary>What a command prints.</summary>
    internal async Task<string> RunAsync(params string[] arguments)
    {
        await StartAsync();
        return (await _server.RunAsync(arguments)).EnsureSuccess().Output;
    }

    internal async Task<(string Id, string? Secret)> AddAppAsync(object app)
    {
        await StartAsync();
        var added = (await Admin.PostAsync("/v1/admin/apps", app)).Is(201).Json;
        return ((string)added["id"]!, (string?)added["secret"]);
    }

    /// <summary>A bare web host for an app.</summary>
    internal WebApplicationBuilder HostAt(string origin)
    {
        var certificate = X509Certificate2.CreateFromPemFile(Path.Combine(Certificates, "cert.pem"), Path.Combine(Certificates, "key.pem"));
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration()
            .ConfigureKestrel(kestrel => kestrel.ListenLocalhost(new Uri(origin).Port, port => port.UseHttps(certificate)));
        builder.Services.AddRouting();
        return builder;
    }

    private async Task LaunchAsync()
    {
        (await _server.RunAsync("cert")).EnsureSuccess();
        await _server.StartAsync();
        (await Admin.PutAsync($"/v1/admin/groups/{Member.Group}", new { })).Is(201);
    }
}
