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

    /// <summary>The display name on each passkey that it holds.</summary>
    public async Task<string[]> NamesAsync() =>
    [
        .. (await SendAsync("getCredentials", []))!.Value.GetProperty("credentials").EnumerateArray()
            .Select(credential => credential.GetProperty("userDisplayName").GetString()!),
    ];

    /// <summary>Completes when a signal from now on makes it delete a passkey, or update one.</summary>
    /// <param name="change"><c>Deleted</c> or <c>Updated</c>.</param>
    public Task NextCredentialAsync(string change)
    {
        var seen = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        session.Event($"WebAuthn.credential{change}").OnEvent += (_, _) => seen.TrySetResult();
        return seen.Task.WaitAsync(TimeSpan.FromMinutes(2));
    }

    /// <summary>Gives another window the same passkeys: a virtual authenticator serves only the window that it is attached to.</summary>
    public async Task ShareWithAsync(IPage window)
    {
        var other = await AttachAsync(await window.Context.NewCDPSessionAsync(window));
        foreach (var credential in (await SendAsync("getCredentials", []))!.Value.GetProperty("credentials").EnumerateArray())
        {
            await other.SendAsync("addCredential", new() { ["credential"] = credential });
        }
    }

    public Task RemoveAsync() => SendAsync("removeVirtualAuthenticator", []);

    private Task<JsonElement?> SendAsync(string method, Dictionary<string, object> arguments) =>
        session.SendAsync($"WebAuthn.{method}", new(arguments) { ["authenticatorId"] = id });
}
