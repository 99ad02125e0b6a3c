using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Http;
using PasskeyServer.Login;
using PasskeyServer.Registration;

namespace PasskeyServer.CruxRoutes;

internal sealed record CruxCreationOptions(CreationOptions PublicKey);

internal sealed record CruxRequestOptions(RequestOptions PublicKey);

/// <summary>crux-passkey's four routes, over the same ceremonies as /v1.</summary>
internal static class CruxEndpoints
{
    public static void MapCruxRoutes(this IEndpointRouteBuilder routes)
    {
        var auth = routes.MapGroup("/auth").WithTags("crux-passkey").OpenToAnyone();
        auth.MapGet("/register_start/{username}", StartRegistration).WithName("cruxRegisterStart").WithSummary("Begin to register");
        auth.MapPost("/register_finish", FinishRegistration).WithName("cruxRegisterFinish").WithSummary("Store the passkey");
        auth.MapGet("/login_start/{username}", StartLogin).WithName("cruxLoginStart").WithSummary("Begin a sign-in");
        auth.MapPost("/login_finish", FinishLogin).WithName("cruxLoginFinish").WithSummary("Finish a sign-in");
    }

    private static async Task<Results<Ok<CruxCreationOptions>, ApiError>> StartRegistration(
        string username, RegistrationChallenges challenges, Call call, HttpContext context)
    {
        if ((await challenges.BeginAsync(new(Decoded(username)), call)).Failed(out var begun, out var error))
        {
            return error;
        }

        CeremonyCookie.Register.Set(context, begun.Ceremony, call);
        var options = begun.PublicKey;
        return TypedResults.Ok(new CruxCreationOptions(options with { ExcludeCredentials = WithoutTransports(options.ExcludeCredentials) }));
    }

    private static async Task<Results<Created, ApiError>> FinishRegistration(
        RegistrationCredential credential, Registrations registrations, Call call, HttpContext context) =>
        CeremonyCookie.Register.Read(context).Failed(out var ceremony, out var error)
        || (await registrations.FinishAsync(new(ceremony, credential, Session: SessionModes.Cookie), call, context)).Failed(out _, out error)
            ? error
            : TypedResults.Created();

    private static async Task<Results<Ok<CruxRequestOptions>, ApiError>> StartLogin(
        string username, Logins logins, Call call, HttpContext context)
    {
        if ((await logins.BeginAsync(new(Decoded(username)), call)).Failed(out var begun, out var error))
        {
            return error;
        }

        CeremonyCookie.Login.Set(context, begun.Ceremony, call);
        var options = begun.PublicKey;
        return TypedResults.Ok(new CruxRequestOptions(options with { AllowCredentials = WithoutTransports(options.AllowCredentials) }));
    }

    private static async Task<Results<Ok, ApiError>> FinishLogin(
        AssertionCredential credential, Logins logins, Call call, HttpContext context) =>
        CeremonyCookie.Login.Read(context).Failed(out var ceremony, out var error)
        || (await logins.FinishAsync(new(ceremony, credential, SessionModes.Cookie), call, context)).Failed(out _, out error)
            ? error
            : TypedResults.Ok();

    // Routing decodes every escape but this one.
    private static string Decoded(string segment) => segment.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);

    // Its clients parse transports into a closed list, and fail on a word such as "cable" or "smart-card".
    private static CredentialDescriptor[] WithoutTransports(IEnumerable<CredentialDescriptor> passkeys) =>
        [.. passkeys.Select(passkey => passkey with { Transports = null })];
}
