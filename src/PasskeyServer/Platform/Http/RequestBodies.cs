using System.Text;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Net.Http.Headers;
using PasskeyServer.Contracts;

namespace PasskeyServer.Platform.Http;

/// <summary>What a request may carry, and how long it may take to arrive.</summary>
internal static class RequestBodies
{
    public const int MaxBytes = 64 * 1024;
    public const int MaxJsonDepth = 32;

    public static readonly ApiError TooLarge = new(
        ErrorCodes.RequestTooLarge, $"The body is over {MaxBytes / 1024} KB. Send a smaller one.");

    public static readonly ApiError NotJson = new(
        ErrorCodes.UnsupportedMediaType, "The body must be JSON in UTF-8. Send it with Content-Type: application/json.");

    public static void AddRequestBodies(this IServiceCollection services)
    {
        services.Configure<KestrelServerOptions>(kestrel =>
        {
            kestrel.Limits.MaxRequestBodySize = MaxBytes;
            kestrel.Limits.MaxRequestBufferSize = 2 * MaxBytes;
            kestrel.Limits.MaxConcurrentConnections = 10_000;
            kestrel.Limits.RequestHeadersTimeout = TimeSpan.FromSeconds(10);
            kestrel.Limits.MinRequestBodyDataRate = new MinDataRate(bytesPerSecond: 500, gracePeriod: TimeSpan.FromSeconds(5));
        });
        services.Configure<RouteHandlerOptions>(handlers => handlers.ThrowOnBadRequest = true);
        services.ConfigureHttpJsonOptions(json =>
        {
            var options = json.SerializerOptions;
            options.TypeInfoResolverChain.Insert(0, ContractsJson.Default);
            options.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull;
            options.NumberHandling = JsonNumberHandling.Strict;
            options.RespectNullableAnnotations = true;
            options.RespectRequiredConstructorParameters = true;
            options.MaxDepth = MaxJsonDepth;
        });
    }

    /// <summary>Lets the whole body arrive first, so that a slow client holds none of the places for requests at work.</summary>
    public static async Task AwaitWholeAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (context.Features.Get<IHttpRequestBodyDetectionFeature>() is { CanHaveBody: true })
        {
            if (!SettleCharset(request))
            {
                await NotJson.ExecuteAsync(context);
                return;
            }

            for (var whole = false; !whole;)
            {
                var read = await request.BodyReader.ReadAsync();
                whole = read.IsCompleted;
                request.BodyReader.AdvanceTo(read.Buffer.Start, whole ? read.Buffer.Start : read.Buffer.End);
            }
        }

        await next(context);
    }

    // The JSON reader throws on a charset that is quoted or unknown.
    private static bool SettleCharset(HttpRequest request)
    {
        if (request.ContentType?.Contains(';') != true || !MediaTypeHeaderValue.TryParse(request.ContentType, out var type))
        {
            return true;
        }

        var charset = HeaderUtilities.RemoveQuotes(type.Charset).Value?.ToLowerInvariant();
        request.ContentType = charset is "iso-8859-1" ? $"{type.MediaType}; charset={Encoding.Latin1.WebName}" : type.MediaType.Value;
        return charset is null or "utf-8" or "utf8" or "us-ascii" or "iso-8859-1";
    }
}
