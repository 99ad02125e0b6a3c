using Microsoft.IdentityModel.Tokens;
using OpenIddict.Abstractions;
using OpenIddict.Server;
using static OpenIddict.Server.OpenIddictServerEvents;
using Builtin = OpenIddict.Server.OpenIddictServerHandlers;

namespace PasskeyServer.Features.OpenId.Protocol;

/// <summary>
/// OpenIddict in degraded mode: it validates requests and makes and reads JWTs, and our handlers answer from our tables.
/// It has a container of its own, with no logger, so it costs the start and the other routes nothing and can log no token.
/// </summary>
internal static class OpenIddictSetup
{
    public static IServiceProvider Build(PresentedTokens tokens, OversizedTokens oversized, TimeProvider clock)
    {
        var services = new ServiceCollection().AddSingleton(clock);
        services.AddOpenIddict().AddServer(server =>
        {
            Declare(server);
            AddChecks(server, tokens);
            AddIssuing(server, oversized);
        });
        return services.BuildServiceProvider();
    }

    private static void Declare(OpenIddictServerBuilder server) => server
        .EnableDegradedMode()
        .AllowAuthorizationCodeFlow().AllowRefreshTokenFlow().AllowClientCredentialsFlow().AllowDeviceAuthorizationFlow()
        .SetAuthorizationEndpointUris(Paths.Authorize).SetTokenEndpointUris(Paths.Token)
        .SetDeviceAuthorizationEndpointUris(Paths.DeviceRequest).SetEndUserVerificationEndpointUris(Paths.Device)
        .RegisterPromptValues(Discovery.Prompts)
        .DisableAccessTokenEncryption()
        // Unknown scopes are dropped, and resources are each app's own.
        .DisableScopeValidation().DisableResourceValidation()
        // It insists on keys of its own. They are never used: the handlers give each token its key, and none is encrypted.
        .AddEphemeralSigningKey(SecurityAlgorithms.EcdsaSha256).AddEphemeralEncryptionKey(SecurityAlgorithms.Aes256KW)
        .Configure(options => options.CodeChallengeMethods.Remove(OpenIddictConstants.CodeChallengeMethods.Plain));

    private static void AddChecks(OpenIddictServerBuilder server, PresentedTokens tokens)
    {
        server.After<ProcessAuthenticationContext>(Builtin.ValidateClientId.Descriptor, AppCredentials.Check);
        server.After<ValidateAuthorizationRequestContext>(
            Builtin.Authentication.ValidateAuthorizedParty.Descriptor,
            step => step.RejectWith(AuthorizeRules.Check(step.Request, Exchange.Of(step).App)));
        server.After<ValidatePushedAuthorizationRequestContext>(
            Builtin.Authentication.ValidatePushedAuthorizedParty.Descriptor,
            step => step.RejectWith(AuthorizeRules.Check(step.Request, Exchange.Of(step).App)));
        server.AfterAsync<ValidateTokenContext>(Builtin.Protection.ResolveTokenValidationParameters.Descriptor, tokens.FindAsync);
        server.AfterAsync<ValidateTokenContext>(Builtin.Protection.ValidateProofOfPossession.Descriptor, tokens.CheckAccessTokenAsync);

        // It would call a missing secret invalid_request, before our own check could say invalid_client.
        server.RemoveEventHandler(Builtin.Exchange.ValidateClientCredentialsParameters.Descriptor);

        // It would shut out an app that lists the token's resource. TokenQueries has the rule.
        server.RemoveEventHandler(Builtin.Introspection.ValidateAuthorizedParty.Descriptor);

        // It insists on a handler for the device page, which never calls it.
        server.After<ValidateEndUserVerificationRequestContext>(
            Builtin.Device.ValidateVerificationAuthentication.Descriptor, step => step.Reject());
    }

    private static void AddIssuing(OpenIddictServerBuilder server, OversizedTokens oversized)
    {
        // A refresh token is a random value with a row behind it, and the route sends the answer.
        server.After<ProcessSignInContext>(
            Builtin.EvaluateGeneratedTokens.Descriptor, step => step.GenerateRefreshToken = step.IncludeRefreshToken = false);
        server.RemoveEventHandler(Builtin.Exchange.ApplyTokenResponse<ProcessSignInContext>.Descriptor);
        server.After<GenerateTokenContext>(Builtin.Protection.AttachTokenMetadata.Descriptor, Complete);
        server.After<GenerateTokenContext>(Builtin.Protection.GenerateIdentityModelToken.Descriptor, oversized.Shrink);
    }

    private static void Complete(GenerateTokenContext step)
    {
        var (exchange, token) = (Exchange.Of(step), step.SecurityTokenDescriptor);
        var content = exchange.Issued!;

        // OpenIddict would add a final slash, and apps compare the issuer byte for byte.
        token.Issuer = exchange.Call.Settings.WebAuthn.PublicUrl;
        token.SigningCredentials = content.Key;
        token.Subject.RemoveClaims(OpenIddictConstants.Claims.Private.Presenter);
        var (aboutGrant, aboutUser) = content.ClaimsFor(step);
        foreach (var (name, value) in aboutUser.Concat(aboutGrant))
        {
            token.Claims[name] = value;
        }
    }

    private static void After<T>(this OpenIddictServerBuilder server, OpenIddictServerHandlerDescriptor earlier, Action<T> handle)
        where T : BaseContext => server.AfterAsync<T>(earlier, step =>
    {
        handle(step);
        return ValueTask.CompletedTask;
    });

    private static void AfterAsync<T>(
        this OpenIddictServerBuilder server, OpenIddictServerHandlerDescriptor earlier, Func<T, ValueTask> handle)
        where T : BaseContext => server.AddEventHandler<T>(handler => handler.UseInlineHandler(handle).SetOrder(earlier.Order + 1));
}
