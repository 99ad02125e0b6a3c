using OpenIddict.Abstractions;
using PasskeyServer.Domain.Sessions;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace PasskeyServer.Features.OpenId.Protocol;

/// <summary>Holds the tokens that OpenIddict has signed to the limits of <see cref="TokenSize"/>.</summary>
internal sealed partial class OversizedTokens(ILogger<OversizedTokens> logger)
{
    private const int MaxNamesInLog = 10;

    public void Shrink(GenerateTokenContext step)
    {
        var isAccess = step.TokenType == OpenIddictConstants.TokenTypeIdentifiers.AccessToken;
        var maxLength = isAccess ? TokenSize.MaxAccessToken : TokenSize.MaxIdToken;
        if (step.Token!.Length <= maxLength)
        {
            return;
        }

        var (exchange, descriptor) = (Exchange.Of(step), step.SecurityTokenDescriptor);
        var optional = exchange.Issued!.ClaimsFor(step).AboutUser.Keys;
        step.Token = TokenSize.Shrink(maxLength, descriptor.Claims, optional, () => step.SecurityTokenHandler.CreateToken(descriptor));

        // Some apps read only the ID token, and their operator would look in vain for why a role is missing.
        if (!isAccess)
        {
            LogLeftOut(logger, exchange.App!.Id, string.Join(", ", optional.Except(descriptor.Claims.Keys).Take(MaxNamesInLog)));
        }
    }

    [LoggerMessage(LogLevel.Warning, "An ID token for the app {App} would be too long, so it leaves claims to userinfo: {Claims}")]
    private static partial void LogLeftOut(ILogger logger, string app, string claims);
}
