using System.Net;
using Microsoft.AspNetCore.Http.Features;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Platform.Http;

/// <summary>One request or command: who makes it, from where, at what time and under which settings.</summary>
/// <param name="Actor">One of <see cref="Actors"/>.</param>
internal sealed record Call(string Actor, DateTime Now, ServerSettings Settings, IPAddress? Client = null, string? UserAgent = null)
{
    private const int MaxUserAgent = 256;

    public string? Address { get; } = Client?.ToString();

    /// <summary>The request's <c>Accept-Language</c>, unchecked.</summary>
    public string? Languages { get; init; }

    /// <summary>What each change of this call checks again in its transaction.</summary>
    public Authority Authority { get; init; } = Authority.Standing;

    /// <summary>The admin who makes it through the console.</summary>
    public Guid? AdminId { get; init; }

    /// <summary>That admin's passkey check is no longer recent. It is for a route where the body decides whether that matters.</summary>
    public bool IsStale { get; init; }

    public static Call Of(HttpContext context, string actor, DateTime now, ServerSettings settings) =>
        new(actor, now, settings, ClientOf(context), Printable(context.Request.Headers.UserAgent))
        {
            Languages = context.Request.Headers.AcceptLanguage,
        };

    public static IPAddress? ClientOf(HttpContext context) =>
        context.Connection.RemoteIpAddress is { IsIPv4MappedToIPv6: true } mapped ? mapped.MapToIPv4() : context.Connection.RemoteIpAddress;

    public static ValueTask<Call?> BindAsync(HttpContext context) => new(context.Features.GetRequiredFeature<Call>());

    public EventRow Event(
        string type, Guid? userId, byte[]? passkeyId = null, string? detail = null, string outcome = EventRow.Success) => new()
        {
            Time = Now,
            Type = type,
            Actor = Actor,
            ActorId = AdminId,
            Outcome = outcome,
            UserId = userId,
            Address = Address,
            PasskeyId = passkeyId,
            Detail = detail,
        };

    private static string? Printable(string? header) => header switch
    {
        null or "" => null,
        { Length: > MaxUserAgent } => Printable(header[..MaxUserAgent]),
        _ when header.AsSpan().ContainsAnyExceptInRange(' ', '~') => string.Concat(header.Select(c => c is >= ' ' and <= '~' ? c : '?')),
        _ => header,
    };
}

internal static class Actors
{
    public const string Anonymous = "anonymous";
    public const string User = "user";
    public const string Admin = "admin";
    public const string Command = "command";
    public const string App = "app";
}
