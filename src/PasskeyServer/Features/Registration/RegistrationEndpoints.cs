using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.Registration;

internal static class RegistrationEndpoints
{
    public static IServiceCollection AddRegistration(this IServiceCollection services) =>
        services.AddSingleton<RegistrationChallenges>().AddSingleton<Registrations>();

    public static void MapRegistration(this IEndpointRouteBuilder routes)
    {
        var register = routes.MapGroup("/v1/register").WithTags("Registration").OpenToAnyone();
        register.MapPost("/challenge", Challenge).Named("beginRegistration", "Begin to register, by a new name or a token");
        register.MapPost("/verify", Verify).Named("finishRegistration", "Store the passkey, and open a session");
    }

    private static Task<Results<Ok<CreationChallengeResponse>, ApiError>> Challenge(
        RegisterChallengeRequest request, RegistrationChallenges challenges, Call call) => challenges.BeginAsync(request, call).AsOk();

    private static Task<Results<Created<SignIn>, ApiError>> Verify(
        RegisterVerifyRequest request, Registrations registrations, Call call, HttpContext context) =>
        registrations.FinishAsync(request, call, context).AsCreated();
}
