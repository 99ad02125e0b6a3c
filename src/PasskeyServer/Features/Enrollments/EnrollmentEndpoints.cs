using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Enrollments;
using PasskeyServer.Domain.Mail;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.Enrollments;

internal static class EnrollmentEndpoints
{
    public static IServiceCollection AddEnrollments(this IServiceCollection services) => services
        .AddSingleton<TokenFinder>()
        .AddSingleton<OwnTokens>()
        .AddSingleton<MailedLinks>()
        .AddSingleton<AddressChecks>()
        .AddSingleton<DirectMail>()
        .AddSingleton<Outbox>()
        .AddHostedService(provider => provider.GetRequiredService<Outbox>());

    public static void MapEnrollments(this IEndpointRouteBuilder routes)
    {
        var v1 = routes.MapGroup("/v1").WithTags("Recovery");
        v1.MapPost("/email/link", RequestLink).For(Audience.Anyone).RequireRateLimiting(RateLimits.Mail)
            .Named("requestLink", "Mail a link for recovery or sign-up");

        var me = v1.MapGroup("/me").For(Audience.FreshlySignedIn).RequireRateLimiting(RateLimits.Account);
        me.MapPost("/enrollments", LinkDevice).Named("linkDevice", "A link that adds a passkey on another device");
        me.MapPost("/recovery-codes", ReplaceCodes).Named("replaceRecoveryCodes", "Ten new recovery codes, in place of the old");
        me.MapPost("/recovery-codes/confirm", ConfirmCodes).For(Audience.SignedIn)
            .Named("confirmRecoveryCodes", "Say that pending codes have been seen, which ends the old ones");
        me.MapGet("/recovery-codes", CountCodes).For(Audience.SignedIn).Named("countRecoveryCodes", "How many recovery codes are unused");
        me.MapPost("/email", RequestCheck).RequireRateLimiting(RateLimits.Mail).Named("setEmail", "Mail a link that verifies an address");
        me.MapPost("/email/preview", PreviewAddress).For(Audience.SignedIn).Named("previewEmail", "The address that a token would verify");
        me.MapPost("/email/verify", VerifyAddress).For(Audience.SignedIn).Named("verifyEmail", "Verify an address with the mailed token");
    }

    private static Results<Accepted, ApiError> RequestLink(EmailRequest request, MailedLinks links, Call call) =>
        links.RequestLink(request.Email, call).AsAccepted();

    private static Task<Results<Created<Enrollment>, ApiError>> LinkDevice(SignedIn me, OwnTokens tokens, Call call) =>
        tokens.LinkDeviceAsync(me.User.Id, call).AsCreated();

    private static Task<Results<Created<RecoveryCodes>, ApiError>> ReplaceCodes(
        RecoveryCodesRequest? request, SignedIn me, OwnTokens tokens, Call call) =>
        tokens.ReplaceRecoveryCodesAsync(me.User.Id, request?.Pending == true, call).AsCreated();

    private static Task<Results<NoContent, ApiError>> ConfirmCodes(
        ConfirmRecoveryCodesRequest request, SignedIn me, OwnTokens tokens, Call call) =>
        tokens.ConfirmRecoveryCodesAsync(me.User.Id, request.Code, call).AsNoContent();

    private static async Task<Ok<RecoveryCodeCount>> CountCodes(SignedIn me, OwnTokens tokens) =>
        TypedResults.Ok(await tokens.CountRecoveryCodesAsync(me.User.Id));

    private static async Task<Results<Accepted, ApiError>> RequestCheck(
        EmailRequest request, SignedIn me, AddressChecks checks, Call call) =>
        (await checks.RequestAsync(me, request.Email, call)).AsAccepted();

    private static Task<Results<Ok<EmailPreview>, ApiError>> PreviewAddress(
        VerifyEmailRequest request, SignedIn me, AddressChecks checks, Call call) =>
        checks.PreviewAsync(me.User, request.Token, call).AsOk();

    private static Task<Results<Ok<User>, ApiError>> VerifyAddress(
        VerifyEmailRequest request, SignedIn me, AddressChecks checks, Call call) =>
        checks.VerifyAsync(me.User, request.Token, call).AsOk();
}
