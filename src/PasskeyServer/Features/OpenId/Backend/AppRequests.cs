using System.Security.Cryptography;
using System.Text.Json;
using OpenIddict.Abstractions;
using OpenIddict.Server;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Features.OpenId.Protocol;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace PasskeyServer.Features.OpenId.Backend;

/// <summary>Keeps what an app asks for until a person comes to answer: a pushed request (RFC 9126), or a device's (RFC 8628).</summary>
internal sealed class AppRequests(Exchanges exchanges, WaitingStore waiting) : IDisposable
{
    /// <summary>Time enough to register a passkey and read the consent page.</summary>
    private const int Seconds = 600;
    private const int MaxPushedLength = 8 * 1024;

    // Only for public apps, in whose name anyone can write. A backend speaks for all its users from one address.
    private readonly ShareLimiter _strangers = new();

    public async Task<IResult> PushAsync(HttpRequest http, Call call)
    {
        var exchange = await exchanges.OfAppAsync(OpenIddictServerEndpointType.PushedAuthorization, http, call);
        var (_, refusal) = await exchange.RunAsync(t => new ValidatePushedAuthorizationRequestContext(t));
        if ((refusal ?? RefuseIfSpent(exchange)) is { } error)
        {
            return error;
        }

        exchange.Request.ClientSecret = null;
        var (handle, parameters) = (Bytes.Encode(RandomNumberGenerator.GetBytes(32)), JsonSerializer.Serialize(exchange.Request));
        if (parameters.Length > MaxPushedLength)
        {
            return OAuthError.InvalidRequest($"The request's parameters are over {MaxPushedLength / 1024} KB.");
        }

        var (name, expiresAt) = ($"urn:ietf:params:oauth:request_uri:{handle}", call.Now.AddSeconds(Seconds));
        var pushed = new PushedRequestRow(PresentedTokens.Hash(handle), exchange.App!.Id, parameters, expiresAt);
        return await waiting.AddAsync(pushed) == WriteResult.Done
            ? OAuthAnswers.Json(new() { ["request_uri"] = name, ["expires_in"] = Seconds }, StatusCodes.Status201Created)
            : OAuthError.UnknownApp;
    }

    public async Task<IResult> BeginDeviceAsync(HttpRequest http, Call call)
    {
        var exchange = await exchanges.OfAppAsync(OpenIddictServerEndpointType.DeviceAuthorization, http, call);
        var (_, refusal) = await exchange.RunAsync(t => new ValidateDeviceAuthorizationRequestContext(t));
        string[] resources = [.. exchange.Request.GetResources()];
        refusal ??= resources.Except(exchange.App!.Resources).Any() ? OAuthError.UnlistedResource : RefuseIfSpent(exchange);
        if (refusal is not null)
        {
            return refusal;
        }

        var (app, code) = (exchange.App!, SessionSecret.New(Guid.CreateVersion7(call.Now)));
        var scopes = Scopes.Grantable(exchange.Request, app);
        var expiresAt = call.Now.AddSeconds(Seconds);
        UserCode userCode;
        WriteResult result;
        do
        {
            userCode = UserCode.New();
            result = await waiting.AddAsync(
                new DeviceRequestRow(code.SessionId, app.Id, code.Hash(), userCode.Hash(), scopes, resources, expiresAt));
        }
        while (result == WriteResult.UserCodeTaken);

        var page = call.Settings.WebAuthn.PublicUrl + Paths.Device;
        return result != WriteResult.Done ? OAuthError.UnknownApp : OAuthAnswers.Json(new()
        {
            ["device_code"] = code.Text,
            ["user_code"] = userCode.Text,
            ["verification_uri"] = page,
            ["verification_uri_complete"] = $"{page}?user_code={userCode.Text}",
            ["expires_in"] = Seconds,
            ["interval"] = (int)PresentedTokens.PollInterval.TotalSeconds,
        });
    }

    public void Dispose() => _strangers.Dispose();

    private OAuthError? RefuseIfSpent(Exchange exchange)
    {
        var share = Share.Of(exchange.Call.Client, exchange.Call.Settings, exchange.Call.Settings.Access.RateLimitPerMinute);
        return !exchange.App!.Public || _strangers.TryTake(share) ? null : OAuthError.RateLimited;
    }
}
