using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Features.Login;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.CruxRoutes;

internal sealed record CruxCreationOptions(CreationOptions PublicKey);

internal sealed record CruxRequestOptions(RequestOptions PublicKey);

/// <summary>crux-passkey's four routes, over the same ceremonies as /v1.</summary>
internal static class CruxEndpoints
{
    public static IServiceCollection AddCruxRoutes(this IServiceCollection services) => services.AddSingleton<CruxRegistrations>();

    public static void MapCruxRoutes(this IEndpointRouteBuilder routes)
    {
        var auth = routes.MapGroup("/auth").WithTags("crux-passkey").OpenToAnyone();
        auth.MapGet("/register_start/{username}", StartRegistration).Named("cruxRegisterStart", "Begin to register");
        auth.MapPost("/register_finish", FinishRegistration).Named("cruxRegisterFinish", "Store the passkey");
        auth.MapGet("/login_start/{username}", StartLogin).Named("cruxLoginStart", "Begin a sign-in");
        auth.MapPost("/login_finish", FinishLogin).Named("cruxLoginFinish", "Finish a sign-in");
    }

    private static async Task<Results<Ok<CruxCreationOptions>, ApiError>> StartRegistration(
        string username, CruxRegistrations registrations, Call call, HttpContext context)
    {
        if ((await registrations.BeginAsync(Decoded(username), call, context)).Failed(out var begun, out var error))
        {
            return error;
        }

        CeremonyCookie.Register.Set(context, begun.Ceremony, call);
        var excluded = WithoutTransports(begun.PublicKey.ExcludeCredentials);
        return TypedResults.Ok(new CruxCreationOptions(begun.PublicKey with { ExcludeCredentials = excluded }));
    }

    private static async Task<Results<Created, ApiError>> FinishRegistration(
        RegistrationCredential credential, CruxRegistrations registrations, Call call, HttpContext context) =>
        CeremonyCookie.Register.Read(context).Failed(out var ceremony, out var error)
        || (error = await registrations.FinishAsync(ceremony, credential, call, context)) is not null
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
        var allowed = WithoutTransports(begun.PublicKey.AllowCredentials);
        return TypedResults.Ok(new CruxRequestOptions(begun.PublicKey with { AllowCredentials = allowed }));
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
