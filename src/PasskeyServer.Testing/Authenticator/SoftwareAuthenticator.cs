using System.Collections.Concurrent;
using System.Security.Cryptography;
using PasskeyServer.Contracts;

namespace PasskeyServer.Testing;

/// <summary>A browser and an authenticator in one, with real keys held in memory. For tests; safe to use from many threads.</summary>
/// <remarks>It ignores <c>excludeCredentials</c>, so that a test can see what the server does with a client that does the same.</remarks>
/// <param name="origin">The origin of the page that it stands in for, such as <c>https://example.org</c>.</param>
public sealed class SoftwareAuthenticator(string origin)
{
    private const string CredentialType = "public-key";

    private readonly ConcurrentQueue<SoftwareCredential> _credentials = new();
    private readonly ConcurrentDictionary<string, SoftwareCredential> _byId = new();
    private readonly ConcurrentDictionary<string, SoftwareCredential> _newestByRpId = new();

    /// <summary>How it answers, unless a call changes that for itself.</summary>
    public AuthenticatorBehavior Behavior { get; set; } = new();

    /// <summary>A snapshot of every credential that it has made, oldest first.</summary>
    public IReadOnlyList<SoftwareCredential> Credentials => [.. _credentials];

    /// <summary>Makes and keeps a credential, as <c>navigator.credentials.create</c> would.</summary>
    public RegistrationCredential Create(CreationOptions options, Func<AuthenticatorBehavior, AuthenticatorBehavior>? change = null)
    {
        var behavior = change?.Invoke(Behavior) ?? Behavior;
        var credential = new SoftwareCredential(
            behavior.CredentialId ?? RandomNumberGenerator.GetBytes(32),
            Decode(options.User.Id),
            options.Rp.Id,
            behavior.Algorithm,
            behavior.SignCount ?? 0);
        var id = Bytes.Encode(credential.Id);
        _credentials.Enqueue(credential);
        _byId[id] = _newestByRpId[credential.RpId] = credential;

        var clientData = AuthenticatorMessages.ClientData("webauthn.create", Decode(options.Challenge), origin, behavior);
        var data = AuthenticatorMessages.AuthenticatorData(options.Rp.Id, credential.SignCount, credential, behavior);
        var attestation = AuthenticatorMessages.AttestationObject(data, clientData, behavior.AttestationChain);
        var response = new AttestationResponse(Bytes.Encode(clientData), Bytes.Encode(attestation), behavior.Transports);
        return new RegistrationCredential(response, id, id, CredentialType);
    }

    /// <summary>Signs with the first allowed credential that it holds, or with its newest where the options allow any.</summary>
    /// <exception cref="InvalidOperationException">It holds no credential that fits.</exception>
    public AssertionCredential Get(RequestOptions options, Func<AuthenticatorBehavior, AuthenticatorBehavior>? change = null)
    {
        var behavior = change?.Invoke(Behavior) ?? Behavior;
        var credential = Choose(options, behavior)
            ?? throw new InvalidOperationException($"The authenticator holds no credential that fits this request for {options.RpId}.");

        var clientData = AuthenticatorMessages.ClientData("webauthn.get", Decode(options.Challenge), origin, behavior);
        var data = AuthenticatorMessages.AuthenticatorData(options.RpId, credential.Count(behavior.SignCount), made: null, behavior);
        var signature = credential.Sign(AuthenticatorMessages.ToSign(data, clientData));
        var response = new AssertionResponse(
            Bytes.Encode(clientData), Bytes.Encode(data), Bytes.Encode(signature), Bytes.Encode(credential.UserHandle));
        var id = Bytes.Encode(credential.Id);
        return new AssertionCredential(response, id, id, CredentialType);
    }

    private static byte[] Decode(string text) =>
        Bytes.TryDecode(text, out var bytes) ? bytes : throw new FormatException($"The options hold '{text}', which is not base64url.");

    private SoftwareCredential? Choose(RequestOptions options, AuthenticatorBehavior behavior)
    {
        if (behavior.CredentialId is { } id)
        {
            return Find(id);
        }

        return options.AllowCredentials.Count == 0
            ? _newestByRpId.GetValueOrDefault(options.RpId)
            : options.AllowCredentials.Select(allowed => Find(Decode(allowed.Id))).FirstOrDefault(held => held is not null);
    }

    private SoftwareCredential? Find(byte[] id) => _byId.GetValueOrDefault(Bytes.Encode(id));
}
