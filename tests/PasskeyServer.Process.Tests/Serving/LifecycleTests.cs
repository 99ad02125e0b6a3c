using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Serving;

public sealed class LifecycleTests
{
    [Fact]
    public async Task A_server_made_anew_keeps_sessions_and_open_ceremonies_and_needs_no_home_folder()
    {
        await using var server = new ServerProcess();
        var home = Directory.CreateDirectory(Path.Combine(server.Folder, "home")).FullName;
        server.Environment["HOME"] = home;
        await server.StartAsync();
        var api = new ApiClient(server.Url);
        var person = await Person.RegisteredAsync(api);
        var (browser, open) = (await person.LogInWithCookieAsync(), await person.PrepareLoginAsync());

        await server.RestartAsync();

        (await browser.GetAsync("/v1/me")).Is(200);
        (await person.Api.GetAsync("/v1/me")).Is(200);
        (await api.PostAsync("/v1/login/verify", open)).Is(200);
        (await api.With("Cookie", "passkey_session=%%%unreadable").GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
        Assert.Empty(Directory.GetFileSystemEntries(home));
    }

    [Fact]
    public async Task SIGTERM_lets_a_request_in_flight_finish()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGTERM.");
        await using var server = await ServerProcess.StartNewAsync();
        var api = new ApiClient(server.Url);
        var login = await (await Person.RegisteredAsync(api)).PrepareLoginAsync();
        var body = JsonSerializer.SerializeToUtf8Bytes(login, Contracts.ContractsJson.Default.LoginVerifyRequest);
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, new Uri(server.Url).Port);
        using var answer = new StreamReader(client.GetStream());
        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(
            "POST /v1/login/verify HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n" +
            $"Expect: 100-continue\r\nContent-Length: {body.Length}\r\n\r\n"));
        Assert.Equal("HTTP/1.1 100 Continue", await answer.ReadLineAsync());
        await client.GetStream().WriteAsync(body.AsMemory(..^1));

        var stopped = server.StopAsync();
        await Eventually.TrueAsync(async () => !await api.AnswersAsync(), () => "The server still accepts connections.");
        await client.GetStream().WriteAsync(body.AsMemory(^1..));

        Assert.Contains("HTTP/1.1 200 OK", await answer.ReadToEndAsync(), StringComparison.Ordinal);
        Assert.Equal(0, await stopped);
        Assert.Contains("POST /v1/login/verify 200", server.Log, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Health_and_readiness_follow_the_database()
    {
        await using var postgres = await PostgresCluster.CreateAsync(durable: false);
        await using var server = await ServerProcess.StartNewAsync(
            ("database_url", $"{postgres.Url}?timeout=60&command_timeout=60"), ("secret_key", new string('k', 32)));
        Assert.Equal("Ready.", (await server.RunAsync("health")).EnsureSuccess().Output.Trim());

        await postgres.StopAsync();

        var health = await server.RunAsync("health");
        Assert.Equal(1, health.ExitCode);
        Assert.Contains("answered 503", health.Error, StringComparison.Ordinal);
        (await new ApiClient(server.Url).GetAsync("/health/live")).Is(200);
    }

    [Fact]
    public async Task An_edit_of_dotenv_reaches_a_running_server()
    {
        await using var server = await ServerProcess.StartNewAsync(("provider_refresh", "1"));

        await File.WriteAllTextAsync(
            Path.Combine(server.Folder, ".env"), "PASSKEY_VARIABLE_RP_NAME=Renamed\nPASSKEY_VARIABLE_SESSION_TTL=60");

        await server.LogsAsync("session_ttl has changed, and its new value needs a restart");
        Assert.Contains("Renamed", (await new ApiClient(server.Url).GetAsync("/v1/info")).Body, StringComparison.Ordinal);
    }

    [Fact]
    public async Task HTTPS_signs_in_and_takes_up_a_renewed_certificate()
    {
        await using var server = new ServerProcess(("listen", $"https://localhost:{Machine.FreePort()}"), ("provider_refresh", "1"));
        var authority = Path.Combine(server.Folder, "certs", "ca.pem");
        (await server.RunAsync("cert")).EnsureSuccess();
        await server.StartAsync();
        var trustsOld = Https.Client(server.Url, authority);
        (await (await Person.RegisteredAsync(trustsOld)).LogInAsync()).Is(200);
        (await server.RunAsync("health")).EnsureSuccess();

        (await server.RunAsync("cert", "--force")).EnsureSuccess();

        await server.LogsAsync("New settings are in effect: certificate files");
        Assert.True(await Https.Client(server.Url, authority).AnswersAsync());
        Assert.False(await trustsOld.AnswersAsync());
    }

    [Fact]
    public async Task A_port_that_is_taken_is_named_with_no_stack_trace()
    {
        using var taken = new TcpListener(IPAddress.Loopback, Machine.FreePort());
        taken.Start();
        await using var server = new ServerProcess(("listen", $"http://{taken.LocalEndpoint}"));

        var start = await server.RunAsync();

        Assert.Equal(1, start.ExitCode);
        Assert.StartsWith($"Cannot listen on {server.Url}", start.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", start.Output + start.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Without_ICU_the_server_refuses_to_start()
    {
        await using var server = new ServerProcess { Environment = { ["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "1" } };

        var start = await server.RunAsync();

        Assert.Equal(2, start.ExitCode);
        Assert.Contains("Install libicu", start.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Without_libsodium_EdDSA_is_not_offered_and_the_log_says_why()
    {
        Assert.SkipWhen(
            NativeLibrary.TryLoad("libsodium.so", out _) || NativeLibrary.TryLoad("libsodium.dylib", out _),
            "This machine has a libsodium of its own, which the server would fall back on.");
        using var copy = new Workplace();
        var published = await PublishedServer.FolderAsync();
        var files = Directory.GetFiles(published, "*", SearchOption.AllDirectories).Select(file => Path.GetRelativePath(published, file));
        foreach (var file in files.Where(file => !file.Contains("libsodium", StringComparison.Ordinal)))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(copy[file])!);
            File.Copy(Path.Combine(published, file), copy[file]);
        }

        await using var server = new ServerProcess { Program = ["dotnet", copy["PasskeyServer.dll"]] };
        await server.StartAsync();
        var api = new ApiClient(server.Url);

        var options = (await api.PostAsync("/v1/register/challenge", new { username = "ada" })).Is(200).Json["publicKey"]!;

        Assert.DoesNotContain(-8, options["pubKeyCredParams"]!.AsArray().Select(offer => (int)offer!["alg"]!));
        await server.LogsAsync("libsodium");
        (await (await Person.RegisteredAsync(api)).LogInAsync()).Is(200);
    }
}
