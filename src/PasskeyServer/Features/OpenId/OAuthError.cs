using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.OpenId;

/// <summary>A refusal in OAuth's words (RFC 6749 5.2).</summary>
/// <param name="Description">Names the cause. It holds nothing from the request, since it may be sent in a header.</param>
internal sealed record OAuthError(string Error, string Description) : IResult
{
    public const string InvalidClientCode = "invalid_client";
    public const string InvalidTokenCode = "invalid_token";
    public const string MissingTokenCode = "missing_token";

    public static readonly OAuthError UnknownApp = new(InvalidClientCode, "No app has this client_id. Check it, or add the app here.");

    public static readonly OAuthError RateLimited =
        new("temporarily_unavailable", "Too many requests came from this address. Wait as long as Retry-After says.");

    public static readonly OAuthError UnlistedResource =
        new("invalid_target", "The resource is not among the app's resources, or not among those that were granted.");

    public static OAuthError InvalidRequest(string description) => new("invalid_request", description);

    public static OAuthError InvalidClient(string description) => new(InvalidClientCode, description);

    public static OAuthError InvalidGrant(string description) => new("invalid_grant", description);

    public static OAuthError InvalidToken(string description) => new(InvalidTokenCode, description);

    public static OAuthError LacksGrant(string grant) => new("unauthorized_client", $"The app's grants do not include {grant}.");

    /// <summary>For a browser, which gets a page or a redirect in place of JSON.</summary>
    public IResult ShownAs(IResult answer) => new Shown(this, answer);

    public Task ExecuteAsync(HttpContext httpContext)
    {
        Report(httpContext);
        var response = httpContext.Response;
        var challenge = Error switch
        {
            InvalidClientCode => "Basic realm=\"apps\"",
            InvalidTokenCode => $"Bearer error=\"{Error}\", error_description=\"{Description}\"",
            MissingTokenCode => "Bearer",
            _ => null,
        };
        response.Headers.WWWAuthenticate = challenge;
        response.StatusCode = challenge is null ? StatusCodes.Status400BadRequest : StatusCodes.Status401Unauthorized;
        if (this == RateLimited)
        {
            response.StatusCode = StatusCodes.Status429TooManyRequests;
            response.Headers.RetryAfter = $"{RateLimits.Window.TotalSeconds}";
        }

        return response.WriteAsJsonAsync(new Dictionary<string, string> { ["error"] = Error, ["error_description"] = Description });
    }

    // For the request log, which reports the code.
    private void Report(HttpContext context) => context.Features.Set(new ApiError(Error, Description));

    private sealed record Shown(OAuthError Error, IResult Answer) : IResult
    {
        public Task ExecuteAsync(HttpContext httpContext)
        {
            Error.Report(httpContext);
            return Answer.ExecuteAsync(httpContext);
        }
    }
}
