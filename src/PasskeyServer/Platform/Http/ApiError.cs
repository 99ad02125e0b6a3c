using System.Collections.Frozen;
using System.Globalization;
using Microsoft.AspNetCore.WebUtilities;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Terminal;
using static PasskeyServer.Contracts.ErrorCodes;

namespace PasskeyServer.Platform.Http;

/// <summary>A refusal, sent as problem details. The code decides the status.</summary>
/// <param name="Detail">Names the cause and the fix.</param>
internal sealed record ApiError(string Code, string Detail) : IResult
{
    public const string ContentType = "application/problem+json";

    public static readonly FrozenDictionary<string, int> StatusByCode = new (int Status, string[] Codes)[]
    {
        (400, [
            InvalidRequest, InvalidUsername, CeremonyInvalid, CeremonyExpired, CeremonyUsed, EnrollmentInvalid, ChallengeMismatch,
            OriginNotAllowed, RpIdMismatch, UserPresenceRequired, UserVerificationRequired, AlgorithmNotAllowed, AttestationRejected,
            CredentialInvalid, MailRefused,
        ]),
        (401, [Unauthenticated, CredentialUnknown, UserMismatch, SignatureInvalid, CounterRegressed]),
        (403, [
            RegistrationClosed, AccountDisabled, ReauthenticationRequired, CrossSiteRequest, NotInGroup, NameNotEditable, NotAdmin,
            ConsoleSessionRequired,
        ]),
        (404, [NotFound]),
        (405, [MethodNotAllowed]),
        (409, [
            UsernameTaken, EmailTaken, ExternalIdTaken, CredentialExists, LastPasskey, LastAdmin, TooManyPasskeys, TooManyGroups,
            AccountChanged, TooManySecrets, UsernameReserved,
        ]),
        (413, [RequestTooLarge]),
        (415, [UnsupportedMediaType]),
        (421, [UnknownHost]),
        (429, [RateLimited, MailLimited]),
        (500, [InternalError]),
        (503, [Unavailable, MailUnavailable, MailUnconfirmed]),
    }.SelectMany(row => row.Codes, (row, code) => KeyValuePair.Create(code, row.Status)).ToFrozenDictionary();

    public int Status => StatusByCode[Code];

    public TimeSpan? RetryAfter { get; init; }

    public Task ExecuteAsync(HttpContext httpContext)
    {
        // For the request log and the metrics, which report the code.
        httpContext.Features.Set(this);

        var response = httpContext.Response;
        response.StatusCode = Status;
        response.Headers.CacheControl = "no-store";
        if (Status == StatusCodes.Status401Unauthorized)
        {
            response.Headers.WWWAuthenticate = "Bearer";
        }

        if (RetryAfter is { } wait)
        {
            response.Headers.RetryAfter = Math.Max(1, Math.Ceiling(wait.TotalSeconds)).ToString(CultureInfo.InvariantCulture);
        }

        var detail = CommandHints.InRealm(Detail, httpContext.Features.Get<Call>()?.Settings.Realm);
        var problem = new Problem(Status, Code, ReasonPhrases.GetReasonPhrase(Status), detail);
        return response.WriteAsJsonAsync(problem, ContractsJson.Default.Problem, ContentType);
    }
}
