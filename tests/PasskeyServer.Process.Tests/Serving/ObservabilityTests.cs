using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Serving;

public sealed class ObservabilityTests
{
    [Fact]
    public async Task The_log_is_JSON_with_a_trace_id_and_no_secret_at_any_level()
    {
        const string Trace = "4bf92f3577b34da6a3ce929d0e0e4736";
        var key = $"hunter2-{new string('k', 32)}";
        await using var server = await ServerProcess.StartNewAsync(("log_level", "verbose"), ("secret_key", key), ("admin_api_key", key));
        var api = new ApiClient(server.Url);
        var person = await Person.RegisteredAsync(api);
        var login = await person.PrepareLoginAsync();
        await api.With("traceparent", $"00-{Trace}-00f067aa0ba902b7-01").PostAsync("/v1/login/verify", login);
        await person.Api.GetAsync($"/v1/me?token={key}");
        await api.WithBearer(key).GetAsync($"/unknown/{key}");
        await api.PostAsync("/v1/session/refresh", new { person.Latest.RefreshToken });

        await server.StopAsync();

        var requests = server.Log.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => JsonNode.Parse(line)!).Where(line => line["Route"] is not null).ToList();
        Assert.Equal(7, requests.Select(line => (string?)line["@tr"]).OfType<string>().Distinct().Count());
        Assert.Equal(Trace, (string?)requests.Single(line => (string?)line["Route"] == "/v1/login/verify")["@tr"]);
        Assert.All(
            [key, person.Latest.AccessToken, person.Latest.RefreshToken!, login.Ceremony!],
            secret => Assert.DoesNotContain(secret, server.Log, StringComparison.Ordinal));
    }

    [Fact]
    public async Task Metrics_count_ceremonies_by_outcome_on_a_port_of_their_own()
    {
        var metrics = new ApiClient($"http://127.0.0.1:{Machine.FreePort()}");
        await using var server = await ServerProcess.StartNewAsync(("metrics_listen", metrics.Url));
        var api = new ApiClient(server.Url);
        var login = await (await Person.RegisteredAsync(api)).PrepareLoginAsync();
        for (var i = 0; i < 3; i++)
        {
            await api.PostAsync("/v1/login/verify", login);
        }

        var page = (await metrics.GetAsync("/metrics")).Is(200).Body;

        Assert.Matches("""(?m)^passkey_ceremonies_total\{.*ceremony="register",outcome="success"\} 1\b""", page);
        Assert.Matches("""(?m)^passkey_ceremonies_total\{.*ceremony="login",outcome="ceremony_used"\} [12]\b""", page);
        Assert.Matches("""(?m)^passkey_ceremony_duration_seconds_count\{.*ceremony="login",outcome="success"\} 1\b""", page);
        Assert.Matches("""(?m)^http_server_request_duration_seconds_count\{.*http_route="/v1/login/challenge".*\} 1\b""", page);
        (await api.With("Host", new Uri(metrics.Url).Authority).GetAsync("/metrics")).Is(404);
        (await metrics.PostAsync("/v1/login/challenge")).Is(404);
    }

    [Fact]
    public async Task Metrics_are_pushed_where_the_standard_variables_say()
    {
        var address = $"http://127.0.0.1:{Machine.FreePort()}/";
        using var collector = new HttpListener { Prefixes = { address } };
        collector.Start();
        await using var server = new ServerProcess
        {
            Environment =
            {
                ["OTEL_EXPORTER_OTLP_ENDPOINT"] = address,
                ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
                ["OTEL_SERVICE_NAME"] = "my-id",
                ["OTEL_METRIC_EXPORT_INTERVAL"] = "3600000",
            },
        };
        await server.StartAsync();
        await Person.RegisteredAsync(new ApiClient(server.Url));

        // The last measurements are pushed at shutdown.
        var stopped = server.StopAsync();
        var push = await collector.GetContextAsync().WaitAsync(TimeSpan.FromMinutes(1));
        using var reader = new StreamReader(push.Request.InputStream, Encoding.Latin1);
        var body = await reader.ReadToEndAsync();
        push.Response.Close();
        await stopped;

        Assert.Equal("/v1/metrics", push.Request.RawUrl);
        Assert.All(["passkey.ceremonies", "my-id"], text => Assert.Contains(text, body, StringComparison.Ordinal));
    }

    [Fact]
    public async Task Libraries_that_nothing_asks_for_are_never_loaded()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux lists a process's mapped files in /proc.");
        await using var server = await ServerProcess.StartNewAsync();
        await Person.RegisteredAsync(new ApiClient(server.Url));

        var mapped = await File.ReadAllTextAsync($"/proc/{server.Process.Id}/maps");

        Assert.Contains("Serilog.dll", mapped, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"/(Azure\.|VaultSharp|Tomlyn|OpenTelemetry)[\w.]*dll", mapped);
    }
}
