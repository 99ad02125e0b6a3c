using Microsoft.IdentityModel.Tokens;
using OpenIddict.Abstractions;
using OpenIddict.Server;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace PasskeyServer.Features.OpenId.Protocol;

/// <summary>The key of the tokens that are being issued, and the claims that OpenIddict does not add by itself.</summary>
internal sealed record TokenContent(SigningCredentials Key, TokenClaims Access, TokenClaims Identity)
{
    public TokenClaims ClaimsFor(GenerateTokenContext step) =>
        step.TokenType == OpenIddictConstants.TokenTypeIdentifiers.AccessToken ? Access : Identity;
}

/// <param name="AboutUser">Userinfo has these too, so a token may leave out those that do not fit.</param>
internal sealed record TokenClaims(Dictionary<string, object> AboutGrant, Dictionary<string, object> AboutUser);

/// <summary>One request on its way through OpenIddict, with what our handlers have found out about it.</summary>
internal sealed class Exchange
{
    private readonly IOpenIddictServerDispatcher _dispatcher;
    private readonly OpenIddictServerTransaction _transaction;

    public Exchange(IOpenIddictServerDispatcher dispatcher, OpenIddictServerTransaction transaction, Call call)
    {
        (_dispatcher, _transaction, Call) = (dispatcher, transaction, call);
        transaction.SetProperty(nameof(Exchange), this);
    }

    public Call Call { get; }

    /// <summary>Once validated, a pushed request's parameters take the place of those that named it.</summary>
    public OpenIddictRequest Request => _transaction.Request!;

    /// <summary>The app that the request names. It has proved itself only once the request is validated.</summary>
    public AppRow? App { get; init; }

    /// <summary>Why the request cannot be read.</summary>
    public OAuthError? Fault { get; init; }

    /// <summary>Added to a refusal's description, where the way in which the request was sent is its likely cause.</summary>
    public string? Advice { get; init; }

    /// <summary>The app's secret, in each way that it can be read.</summary>
    public IReadOnlyList<string> Secrets { get; init; } = [];

    public PushedRequestRow? Pushed { get; set; }

    /// <summary>That of the code or token which was presented. None for a token that an app got for itself.</summary>
    public OwnedGrant? Grant { get; set; }

    public TokenContent? Issued { get; set; }

    public static Exchange Of(BaseContext context) => context.Transaction.GetProperty<Exchange>(nameof(Exchange))!;

    /// <summary>Has OpenIddict, and our handlers among its own, take one step.</summary>
    public async Task<(T Step, OAuthError? Refusal)> RunAsync<T>(Func<OpenIddictServerTransaction, T> create)
        where T : BaseValidatingContext
    {
        var step = create(_transaction);
        if (Fault is not null)
        {
            return (step, Fault);
        }

        await _dispatcher.DispatchAsync(step);
        return (step, step.IsRejected ? new OAuthError(step.Error!, $"{step.ErrorDescription} {Advice}".TrimEnd()) : null);
    }
}

internal static class Steps
{
    public static void RejectWith(this BaseValidatingContext step, OAuthError? refusal)
    {
        if (refusal is not null)
        {
            step.Reject(refusal.Error, refusal.Description);
        }
    }
}
