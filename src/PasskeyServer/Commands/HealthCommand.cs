using System.CommandLine;
using System.Diagnostics.CodeAnalysis;
using System.Net;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Variables;

namespace PasskeyServer.Commands;

/// <summary>A container's health check, for an image that has no shell and no curl.</summary>
internal static class HealthCommand
{
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(8);

    public static Command Create(CommandContext context)
    {
        var command = new Command("health", "Ask the server on this machine whether it is ready.");
        command.SetAction(async (arguments, cancellation) =>
        {
            // A host that no realm has would get the default realm's answer, so a realm's settings must be right.
            var realm = context.Sources(arguments).Realm is null ? null : context.LoadSettings(arguments).CurrentValue;
            var host = realm is null ? null : WebNames.HostOf(realm.WebAuthn.PublicUrl);
            await ProbeAsync(ReadyUrl(context.ServerSources(arguments)), host, cancellation);
            context.Out.WriteLine("Ready.");
        });
        return command;
    }

    // Only the address is checked: a bad edit of another variable, or a secret store that is down, leaves the running server healthy.
    private static Uri ReadyUrl(VariableSources sources)
    {
        List<VariableProblem> problems = [];
        var hosting = sources.ReadLocal().Component("hosting", problems);
        if (hosting["listen"].Length == 0)
        {
            hosting = sources.Read().Component("hosting", problems);
        }

        var listen = HostingBinder.BindListen(hosting, new SettingFiles(sources.CurrentDirectory))[0];
        VariableException.ThrowIfAny(problems);

        // By number: a container may have no hosts file that knows localhost.
        var onLoopback = listen.Address is null || IPAddress.Any.Equals(listen.Address) || IPAddress.IPv6Any.Equals(listen.Address);
        return new Uri($"{(onLoopback ? listen with { Address = IPAddress.Loopback } : listen)}/health/ready");
    }

    [SuppressMessage("Security", "CA5359", Justification = "It calls an address that no certificate names, and sends no secret.")]
    private static async Task ProbeAsync(Uri url, string? host, CancellationToken cancellation)
    {
        var handler = new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false };
        handler.SslOptions.RemoteCertificateValidationCallback = (_, _, _, _) => true;
        using var client = new HttpClient(handler) { Timeout = s_patience };
        client.DefaultRequestHeaders.Host = host;
        try
        {
            using var response = await client.GetAsync(url, cancellation);
            if (response.StatusCode != HttpStatusCode.OK)
            {
                throw new StartupException(
                    $"Not ready: {url} answered {(int)response.StatusCode}. To see why, run: passkey-server doctor", ExitCodes.Failed);
            }
        }
        catch (TaskCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new StartupException($"Not ready: {url} gave no answer in {s_patience.TotalSeconds} seconds.", ExitCodes.Failed);
        }
        catch (HttpRequestException)
        {
            throw new StartupException(
                $"Not ready: nothing answers at {url}. Is the server running, with the same listen?", ExitCodes.Failed);
        }
    }
}
