using System.Text.Json;

namespace PasskeyServer.Browser.Tests.Support;

/// <summary>Chromium's virtual authenticator, standing in for a device with a fingerprint reader.</summary>
internal sealed class VirtualAuthenticator(ICDPSession session, string id)
{
    public static async Task<VirtualAuthenticator> AttachAsync(ICDPSession session)
    {
        await session.SendAsync("WebAuthn.enable");
        var added = await session.SendAsync("WebAuthn.addVirtualAuthenticator", new()
        {
            ["options"] = new Dictionary<string, object>
            {
                ["protocol"] = "ctap2",
                ["ctap2Version"] = "ctap2_1",
                ["transport"] = "internal",
                ["hasResidentKey"] = true,
                ["hasUserVerification"] = true,
                ["isUserVerified"] = true,
                ["hasPrf"] = true,
            },
        });
        return new VirtualAuthenticator(session, added!.Value.GetProperty("authenticatorId").GetString()!);
    }

    /// <summary>Whether the person answers prompts that open from now on.</summary>
    public Task SetPresentAsync(bool present) => SendAsync("setAutomaticPresenceSimulation", new() { ["enabled"] = present });

    public Task SetVerifiedAsync(bool verified) => SendAsync("setUserVerified", new() { ["isUserVerified"] = verified });

    public async Task<JsonElement[]> CredentialsAsync() =>
        [.. (await SendAsync("getCredentials", []))!.Value.GetProperty("credentials").EnumerateArray()];

    public Task RemoveAsync() => SendAsync("removeVirtualAuthenticator", []);

    private Task<JsonElement?> SendAsync(string method, Dictionary<string, object> arguments) =>
        session.SendAsync($"WebAuthn.{method}", new(arguments) { ["authenticatorId"] = id });
}
