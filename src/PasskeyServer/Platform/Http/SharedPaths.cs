using Microsoft.AspNetCore.Cors.Infrastructure;
using Microsoft.Extensions.Options;
using Microsoft.Net.Http.Headers;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Platform.Http;

internal enum Sharing
{
    /// <summary>No other origin reads the answer, not even one of <c>origins</c>.</summary>
    None,

    /// <summary>Every origin does, and none with cookies.</summary>
    AnyOrigin,
}

/// <summary>Register one for paths that are not shared as the rest are: with <c>origins</c>, and with cookies.</summary>
internal sealed record SharedPaths(string[] Paths, Sharing Sharing);

/// <summary>Chooses a request's CORS policy. That is before routing, which would refuse a preflight's method.</summary>
internal sealed class CorsPolicies(IEnumerable<SharedPaths> exceptions, IOptionsMonitor<ServerSettings> settings) : ICorsPolicyProvider
{
    private static readonly TimeSpan s_preflightAge = TimeSpan.FromMinutes(10);

    private static readonly CorsPolicy s_anyOrigin = new CorsPolicyBuilder()
        .AllowAnyOrigin()
        .WithMethods(HttpMethods.Get, HttpMethods.Post)
        .AllowAnyHeader()
        .WithExposedHeaders(HeaderNames.RetryAfter, HeaderNames.WWWAuthenticate)
        .SetPreflightMaxAge(s_preflightAge)
        .Build();

    private readonly CorsPolicy _origins = new CorsPolicyBuilder()
        .SetIsOriginAllowed(origin => settings.CurrentValue.WebAuthn.Origins.Contains(origin))
        .AllowCredentials()
        .WithMethods(HttpMethods.Get, HttpMethods.Post, HttpMethods.Patch, HttpMethods.Delete)
        .WithHeaders(HeaderNames.Authorization, HeaderNames.ContentType, HeaderNames.TraceParent, HeaderNames.TraceState, ApiHeaders.User)
        .WithExposedHeaders(HeaderNames.RetryAfter)
        .SetPreflightMaxAge(s_preflightAge)
        .Build();

    public Task<CorsPolicy?> GetPolicyAsync(HttpContext context, string? policyName) => Task.FromResult(
        exceptions.FirstOrDefault(shared => shared.Paths.Any(path => context.Request.Path.StartsWithSegments(path)))?.Sharing switch
        {
            null => _origins,
            Sharing.AnyOrigin => s_anyOrigin,
            _ => null,
        });
}
