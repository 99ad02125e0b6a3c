using System.Diagnostics;
using PasskeyServer.Hosting.Realms;
using PasskeyServer.Platform.Http;
using Serilog.Events;
using Serilog.Parsing;

namespace PasskeyServer.Hosting;

/// <summary>
/// Gives each request a trace id and one line in the log. It names the route's pattern: paths and queries can hold secrets.
/// </summary>
internal sealed class RequestLog(RequestDelegate next, Serilog.ILogger log, TimeProvider clock)
{
    private static readonly MessageTemplate s_answered =
        new MessageTemplateParser().Parse("{Method:l} {Route:l} {Status} in {ElapsedMs} ms");
    private static readonly MessageTemplate s_refused =
        new MessageTemplateParser().Parse("{Method:l} {Route:l} {Status} {Code:l} in {ElapsedMs} ms");

    public async Task InvokeAsync(HttpContext context)
    {
        using var trace = Activity.Current is null ? StartTrace(context.Request) : null;
        var started = Stopwatch.GetTimestamp();
        var status = StatusCodes.Status500InternalServerError;
        try
        {
            await next(context);
            status = context.Response.StatusCode;
        }
        finally
        {
            Write(context, status, Stopwatch.GetElapsedTime(started));
        }
    }

    private static Activity StartTrace(HttpRequest request)
    {
        var trace = new Activity("Request");
        if (ActivityContext.TryParse(request.Headers.TraceParent, null, out var parent))
        {
            trace.SetParentId(parent.TraceId, parent.SpanId, parent.TraceFlags);
        }

        return trace.Start();
    }

    private void Write(HttpContext context, int status, TimeSpan elapsed)
    {
        var route = (context.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText ?? "(no route)";
        var level = status switch
        {
            StatusCodes.Status503ServiceUnavailable => LogEventLevel.Warning,
            >= 500 => LogEventLevel.Error,
            // Probes and the page's files would drown everything else.
            < 400 when !route.StartsWith('/') || route.StartsWith("/health/", StringComparison.Ordinal) => LogEventLevel.Debug,
            _ => LogEventLevel.Information,
        };
        if (!log.IsEnabled(level))
        {
            return;
        }

        // The event is built by hand: binding a template's arguments costs more than the rest of this middleware.
        var properties = new Dictionary<string, LogEventPropertyValue>(6)
        {
            ["Method"] = new ScalarValue(context.Request.Method),
            ["Route"] = new ScalarValue(route),
            ["Status"] = new ScalarValue(status),
            ["ElapsedMs"] = new ScalarValue(Math.Round((decimal)elapsed.TotalMilliseconds, 1)),
            ["Client"] = new ScalarValue(context.Connection.RemoteIpAddress?.ToString()),
        };
        var refusal = context.Features.Get<ApiError>();
        if (refusal is not null)
        {
            properties["Code"] = new ScalarValue(refusal.Code);
        }

        if (context.Features.Get<ChosenRealm>() is { } realm)
        {
            properties[RealmLog.Property] = new ScalarValue(realm.Name);
        }

        var trace = Activity.Current;
        log.Write(LogEvent.UnstableAssembleFromParts(
            clock.GetLocalNow(), level, null, refusal is null ? s_answered : s_refused, properties, trace?.TraceId ?? default, default));
    }
}
