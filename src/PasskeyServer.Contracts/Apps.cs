namespace PasskeyServer.Contracts;

/// <summary>An app that signs people in through OpenID Connect. Members that are left out take their defaults.</summary>
public sealed record AdminAppRequest(string Name)
{
    /// <summary>Where the app takes its answers. Compared as text, apart from the port of a loopback address.</summary>
    public IReadOnlyList<string>? RedirectUris { get; init; }

    /// <summary>True for an app that can keep no secret: one in a browser, on a phone or on a desktop.</summary>
    public bool? Public { get; init; }

    /// <summary>Only members of one of these may use it. An empty list means everyone. Required to replace an app that has some.</summary>
    public IReadOnlyList<string>? Groups { get; init; }

    public bool? SkipConsent { get; init; }

    /// <summary>Some of <see cref="AppGrants"/>; by default <c>authorization_code</c> and <c>refresh_token</c>.</summary>
    public IReadOnlyList<string>? Grants { get; init; }

    /// <summary>The <c>resource</c> values that it may ask for as its access token's audience.</summary>
    public IReadOnlyList<string>? Resources { get; init; }

    /// <summary><c>RS256</c>, the default, or <c>ES256</c>.</summary>
    public string? IdTokenAlg { get; init; }

    public IReadOnlyList<string>? LogoutRedirectUris { get; init; }

    public string? BackchannelLogoutUri { get; init; }

    /// <summary>The address that opens it from the account page.</summary>
    public string? LaunchUrl { get; init; }

    /// <summary>A secret of your own, of 32 printable characters or more, in place of a generated one.</summary>
    public string? Secret { get; init; }
}

/// <summary>An app as an administrator sees it. Its members are those of <see cref="AdminAppRequest"/>.</summary>
/// <param name="Id">Its <c>client_id</c>.</param>
public sealed record AdminApp(
    string Id,
    string Name,
    IReadOnlyList<string> RedirectUris,
    bool Public,
    bool SkipConsent,
    IReadOnlyList<string> Grants,
    string IdTokenAlg,
    IReadOnlyList<AppSecret> Secrets,
    DateTime CreatedAt)
{
    public IReadOnlyList<string>? Groups { get; init; }

    public IReadOnlyList<string>? Resources { get; init; }

    public IReadOnlyList<string>? LogoutRedirectUris { get; init; }

    public string? BackchannelLogoutUri { get; init; }

    public string? LaunchUrl { get; init; }

    /// <summary>Its <c>client_secret</c>, in the one answer that generated it.</summary>
    public string? Secret { get; init; }
}

/// <param name="Secret">Only in the answer that generated it.</param>
public sealed record AppSecret(string Id, DateTime CreatedAt, string? Secret = null);

/// <summary>An app that the user may open, or has let in.</summary>
/// <param name="LaunchUrl">Absent if it has none, or if the user is outside its groups.</param>
/// <param name="Scopes">What it was granted. Absent where there is nothing to withdraw, as is <paramref name="GrantedAt"/>.</param>
public sealed record UserApp(
    string Id, string Name, string? LaunchUrl = null, IReadOnlyList<string>? Scopes = null, DateTime? GrantedAt = null);

/// <summary>The values of <see cref="AdminApp.Grants"/>.</summary>
public static class AppGrants
{
    public const string AuthorizationCode = "authorization_code";
    public const string RefreshToken = "refresh_token";
    public const string ClientCredentials = "client_credentials";
    public const string DeviceCode = "device_code";
}
