using System.Security.Cryptography;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Testing;

namespace PasskeyServer.Tests.Domain.WebAuthn;

/// <summary>Runs ceremonies between a software authenticator and the verifiers, with no server around them.</summary>
internal sealed class Verifier : IDisposable
{
    public const string Origin = "https://example.org";

    private readonly ServiceProvider _services;

    public Verifier() =>
        _services = new ServiceCollection().AddLogging().AddSingleton<TimeProvider>(Clock).AddWebAuthn().BuildServiceProvider();

    public FakeTimeProvider Clock { get; } = new(DateTimeOffset.UtcNow);

    public SoftwareAuthenticator Authenticator { get; } = new(Origin);

    public Expectation Expected { get; set; } = new(RandomNumberGenerator.GetBytes(32), UserVerificationRequired: true);

    public WebAuthnSettings Settings { get; set; } = new()
    {
        RpId = "example.org",
        RpName = "Example",
        PublicUrl = Origin,
        Origins = new HashSet<string> { Origin },
        TopOrigins = new HashSet<string>(),
        AppleApps = [],
        AndroidApps = [],
        UserVerificationRequired = true,
        CounterPolicy = CounterPolicy.Auto,
        CeremonyTtl = TimeSpan.FromMinutes(5),
        Attestation = new AttestationSettings(false, [], null, new HashSet<Guid>(), new HashSet<Guid>()),
    };

    public AttestationSettings Attestation
    {
        get => Settings.Attestation;
        set => Settings = Settings with { Attestation = value };
    }

    public CeremonyOptions Options => _services.GetRequiredService<CeremonyOptions>();

    public RegistrationCredential Create(Func<AuthenticatorBehavior, AuthenticatorBehavior>? change = null) =>
        Authenticator.Create(Options.Creation(Settings, Expected, new UserEntity("AQID", "ada", "Ada"), [], null), change);

    public AssertionCredential Get(Func<AuthenticatorBehavior, AuthenticatorBehavior>? change = null) =>
        Authenticator.Get(Options.Request(Settings, Expected, [], null), change);

    public Task<Outcome<NewCredential>> RegisterAsync(RegistrationCredential credential) =>
        _services.GetRequiredService<RegistrationVerifier>().VerifyAsync(credential, Expected, Settings);

    public Task<Outcome<NewCredential>> RegisterAsync(Func<AuthenticatorBehavior, AuthenticatorBehavior>? change = null) =>
        RegisterAsync(Create(change));

    /// <param name="publicKey">By default, that of the authenticator's newest credential.</param>
    public async Task<Outcome<Assertion>> SignInAsync(AssertionCredential credential, byte[]? publicKey = null) =>
        AssertionVerifier.Read(credential, Expected, Settings).Failed(out var assertion, out var error)
        || (error = await AssertionVerifier.VerifyAsync(assertion, publicKey ?? Authenticator.Credentials[^1].PublicKey)) is not null
            ? error
            : assertion;

    public Task<Outcome<Assertion>> SignInAsync(Func<AuthenticatorBehavior, AuthenticatorBehavior>? change = null) =>
        SignInAsync(Get(change));

    public void Dispose() => _services.Dispose();
}

internal static class OutcomeAssertions
{
    public static T Accepted<T>(this Outcome<T> outcome)
    {
        Assert.False(outcome.Failed(out var value, out var error), error?.ToString());
        return value!;
    }

    public static void Refused<T>(this Outcome<T> outcome, string code, string naming = "")
    {
        Assert.True(outcome.Failed(out _, out var error), $"Expected {code}, but it was accepted.");
        Assert.Equal(code, error.Code);
        Assert.Contains(naming, error.Detail);
    }
}
