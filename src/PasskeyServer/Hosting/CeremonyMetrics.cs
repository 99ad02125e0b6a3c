using System.Diagnostics;
using System.Diagnostics.Metrics;
using PasskeyServer.Hosting.Realms;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Hosting;

/// <summary>Counts and times the requests that finish a ceremony, by outcome. Every label comes from a bounded set.</summary>
internal sealed class CeremonyMetrics
{
    public const string MeterName = "PasskeyServer";

    private readonly Counter<long> _count;
    private readonly Histogram<double> _duration;

    public CeremonyMetrics(IMeterFactory meters)
    {
        var meter = meters.Create(MeterName);
        _count = meter.CreateCounter<long>("passkey.ceremonies", "{ceremony}", "Ceremonies that were finished or refused.");
        _duration = meter.CreateHistogram<double>(
            "passkey.ceremony.duration",
            "s",
            "The time to verify a ceremony and commit it.",
            advice: new() { HistogramBucketBoundaries = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5] });
    }

    public async Task MeasureAsync(HttpContext context, RequestDelegate next)
    {
        var started = Stopwatch.GetTimestamp();
        await next(context);
        if (CeremonyOf((context.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText) is { } ceremony)
        {
            var outcome = context.Features.Get<ApiError>()?.Code
                ?? (context.Response.StatusCode < StatusCodes.Status400BadRequest ? "success" : "abandoned");
            var labels = new TagList { { "ceremony", ceremony }, { "outcome", outcome } };
            if (context.Features.Get<ChosenRealm>() is { } realm)
            {
                labels.Add("realm", realm.Name);
            }

            _count.Add(1, labels);
            _duration.Record(Stopwatch.GetElapsedTime(started).TotalSeconds, labels);
        }
    }

    private static string? CeremonyOf(string? route) => route switch
    {
        "/v1/register/verify" or "/auth/register_finish" => "register",
        "/v1/login/verify" or "/auth/login_finish" => "login",
        "/v1/me/passkeys/verify" => "add_passkey",
        "/v1/me/confirm/verify" => "confirm",
        _ => null,
    };
}
