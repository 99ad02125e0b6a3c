using System.Collections.Concurrent;
using System.Net.WebSockets;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace PasskeyServer.TestSupport.Proxies;

/// <param name="Fields">Each header and trailer as <c>name: value</c>, with the name in lower case.</param>
internal sealed record EchoedRequest(string Target, string[] Fields, string Body)
{
    /// <summary>Empty for a field that is missing.</summary>
    public string this[string name] => string.Join(
        '\n', Fields.Select(field => field.Split(": ", 2)).Where(field => field[0] == name).Select(field => field[1]));

    public static EchoedRequest From(string json) => JsonSerializer.Deserialize<EchoedRequest>(json)!;

    public static EchoedRequest From(Answer answer) => From(answer.Is(200).Body);
}

/// <summary>An app that answers each request, and each WebSocket, with what it was sent.</summary>
internal sealed class EchoApp : IAsyncDisposable
{
    private readonly WebApplication _app;

    public EchoApp()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.ListenLocalhost(Port);
            kestrel.Limits.MaxRequestLineSize = 64 * 1024;
            kestrel.Limits.MaxRequestHeaderCount = 300;
        });
        _app = builder.Build();
        _app.UseWebSockets();
        _app.Run(AnswerAsync);
    }

    public int Port { get; } = Machine.FreePort();

    public ConcurrentQueue<EchoedRequest> Requests { get; } = new();

    public Task StartAsync() => _app.StartAsync();

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private async Task AnswerAsync(HttpContext context)
    {
        using var reader = new StreamReader(context.Request.Body);
        var body = await reader.ReadToEndAsync();
        var fields = context.Request.Headers.Concat(context.Features.GetRequiredFeature<IHttpRequestTrailersFeature>().Trailers)
            .SelectMany(field => field.Value, (field, value) => $"{field.Key.ToLowerInvariant()}: {value}");
        var request = new EchoedRequest(context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget, [.. fields], body);
        Requests.Enqueue(request);

        var json = JsonSerializer.SerializeToUtf8Bytes(request);
        if (context.WebSockets.IsWebSocketRequest)
        {
            using var socket = await context.WebSockets.AcceptWebSocketAsync();
            await socket.SendAsync(json, WebSocketMessageType.Text, endOfMessage: true, default);
            await socket.CloseAsync(WebSocketCloseStatus.NormalClosure, null, default);
            return;
        }

        context.Response.ContentType = "text/plain";
        context.Response.ContentLength = json.Length;
        await context.Response.Body.WriteAsync(json);
    }
}
