using System.Collections.Concurrent;
using System.Text.Json;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.Routing.Patterns;
using Microsoft.Extensions.Options;
using PasskeyServer.Contracts;

namespace PasskeyServer.Platform.Http;

/// <summary>
/// Refuses what an admin route would ignore: a misspelt member or filter must not pass for success. What a route takes is read from
/// its handler's signature, so a new route needs nothing here.
/// </summary>
internal sealed class AdminInput(RequestDelegate next, IOptions<JsonOptions> json)
{
    private readonly ConcurrentDictionary<RouteEndpoint, Signature> _signatures = new();
    private readonly JsonMembers _members = new(json.Value.SerializerOptions);

    public Task InvokeAsync(HttpContext context) =>
        context.Request.Path.StartsWithSegments("/v1/admin") && context.GetEndpoint() is RouteEndpoint route
            ? CheckAsync(context, _signatures.GetOrAdd(route, SignatureOf))
            : next(context);

    private static ApiError? RefuseQuery(IQueryCollection query, string[] known) => query
        .Select(sent =>
            !known.Contains(sent.Key, StringComparer.OrdinalIgnoreCase) ? InputErrors.Unknown("query parameter", sent.Key, known)
            : sent.Value.Count > 1 ? InputErrors.Repeated(sent.Key)
            : null)
        .FirstOrDefault(error => error is not null);

    // Clients send an empty object, or nothing but a line break, where they have nothing to say.
    private static ApiError? RefuseBody(JsonElement body) => body.ValueKind switch
    {
        JsonValueKind.Undefined or JsonValueKind.Null => null,
        JsonValueKind.Object => body.EnumerateObject().Select(member => InputErrors.NoBody(member.Name)).FirstOrDefault(),
        _ => InputErrors.NoBody(),
    };

    /// <summary>With the reader that the route uses, so that both see the same members. The body stays in place for the route.</summary>
    private static async Task<Outcome<JsonElement>> PeekAsync(HttpRequest request)
    {
        using var copy = new MemoryStream();
        await request.Body.CopyToAsync(copy);
        var bytes = copy.ToArray();
        try
        {
            request.Body = new MemoryStream(bytes);
            return bytes.AsSpan().Trim(" \t\r\n"u8).IsEmpty ? default(JsonElement)
                : request.HasJsonContentType() ? await request.ReadFromJsonAsync<JsonElement>()
                : RequestBodies.NotJson;
        }
        catch (JsonException fault)
        {
            throw new BadHttpRequestException(fault.Message, fault);
        }
        finally
        {
            request.Body = new MemoryStream(bytes);
        }
    }

    private static Signature SignatureOf(RouteEndpoint route)
    {
        var query =
            from parameter in route.Metadata.OfType<IParameterBindingMetadata>()
            where parameter.HasTryParse || parameter.ParameterInfo.ParameterType == typeof(string)
            where route.RoutePattern.GetParameter(parameter.Name) is null
            select parameter.Name;
        var body = route.Metadata.GetMetadata<IAcceptsMetadata>()?.RequestType;
        var answer = route.Metadata.OfType<IProducesResponseTypeMetadata>()
            .FirstOrDefault(produced => produced.StatusCode is StatusCodes.Status200OK or StatusCodes.Status201Created)?.Type;

        // A client that pages every list may also send these to one that always fits on a page.
        var isList = answer is { IsGenericType: true } && answer.GetGenericTypeDefinition() == typeof(Page<>);
        var key = route.RoutePattern.PathSegments[^1].Parts is [RoutePatternParameterPart last] ? last.Name : null;
        return new Signature([.. query.Union(isList ? ["cursor", "limit"] : [])], body, answer, key);
    }

    private async Task CheckAsync(HttpContext context, Signature signature)
    {
        var error = RefuseQuery(context.Request.Query, signature.Query);
        if (error is null && context.Features.Get<IHttpRequestBodyDetectionFeature>() is { CanHaveBody: true })
        {
            error = await CheckBodyAsync(context.Request, signature);
        }

        await (error?.ExecuteAsync(context) ?? next(context));
    }

    private async Task<ApiError?> CheckBodyAsync(HttpRequest request, Signature signature)
    {
        if ((await PeekAsync(request)).Failed(out var body, out var error))
        {
            return signature.Body is null ? InputErrors.NoBody() : error;
        }

        try
        {
            var key = signature.Key is null ? null : request.RouteValues[signature.Key] as string;
            return signature.Body is null ? RefuseBody(body) : _members.Refuse(body, signature.Body, signature.Record, key);
        }
        catch (InvalidOperationException)
        {
            return Errors.Invalid("A member's name is not valid Unicode. Send the body in UTF-8.");
        }
    }

    /// <param name="Body">None if the route takes none.</param>
    /// <param name="Record">What the route answers with. For a write, that is the record as GET gives it.</param>
    /// <param name="Key">The parameter that ends the route, if one does.</param>
    private sealed record Signature(string[] Query, Type? Body, Type? Record, string? Key);
}
