using PasskeyServer.Hosting;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Hosting;

public sealed class TelemetryTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(false, "OTEL_SERVICE_NAME=id")]
    [InlineData(false, "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT=http://localhost:4317")]
    [InlineData(true, "OTEL_EXPORTER_OTLP_ENDPOINT=http://localhost:4317")]
    [InlineData(true, "OTEL_EXPORTER_OTLP_METRICS_ENDPOINT=http://localhost:4317")]
    [InlineData(true, "OTEL_METRICS_EXPORTER=console, otlp")]
    [InlineData(false, "OTEL_EXPORTER_OTLP_ENDPOINT=http://localhost:4317", "OTEL_METRICS_EXPORTER=none")]
    [InlineData(false, "OTEL_EXPORTER_OTLP_ENDPOINT=http://localhost:4317", "OTEL_SDK_DISABLED=TRUE")]
    public void OTLP_is_sent_only_when_the_standard_variables_ask(bool wanted, params string[] environment) =>
        Assert.Equal(
            wanted, Telemetry.WantsOtlp(environment.Select(entry => entry.Split('=')).ToDictionary(parts => parts[0], parts => parts[1])));

    [Fact]
    public async Task A_variable_that_the_exporter_refuses_stops_the_start_in_plain_words()
    {
        using var here = new Workplace().Set($"listen=http://localhost:{Machine.FreePort()}");
        here.Environment["OTEL_EXPORTER_OTLP_ENDPOINT"] = $"http://127.0.0.1:{Machine.FreePort()}";
        here.Environment["OTEL_EXPORTER_OTLP_HEADERS"] = "Authorization: hunter2";

        var start = await here.RunAsync("serve");

        Assert.Equal(2, start.ExitCode);
        Assert.Contains("OTEL_", start.Error);
        Assert.DoesNotContain("hunter2", start.Error);
    }
}
