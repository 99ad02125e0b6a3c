namespace PasskeyServer.Platform.Http;

/// <summary>Who may call an API route. The access guard enforces it, before the body is parsed.</summary>
internal sealed record AccessRule(Audience Audience)
{
    public static AccessRule? Of(HttpContext context) => context.GetEndpoint()?.Metadata.GetMetadata<AccessRule>();
}

internal enum Audience
{
    Anyone,
    SignedIn,

    /// <summary>Signed in, with a passkey check within <c>reauth_window</c>.</summary>
    FreshlySignedIn,

    /// <summary>The admin key, or the console's session.</summary>
    Admin,

    /// <summary>As <see cref="Admin"/>, but the console needs a passkey check within <c>reauth_window</c>.</summary>
    FreshAdmin,
}

internal static class AccessRules
{
    public static T OpenToAnyone<T>(this T routes)
        where T : IEndpointConventionBuilder => routes.For(Audience.Anyone).RequireRateLimiting(RateLimits.Anonymous);

    /// <summary>A route's own rule replaces its group's.</summary>
    public static T For<T>(this T routes, Audience audience)
        where T : IEndpointConventionBuilder => routes.WithMetadata(new AccessRule(audience));
}
