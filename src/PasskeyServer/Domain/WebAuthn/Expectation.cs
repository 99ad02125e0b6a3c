namespace PasskeyServer.Domain.WebAuthn;

/// <summary>What a ceremony asked for. Its answer is held to exactly this, even if the settings have changed since.</summary>
/// <param name="Conditional">An automatic upgrade, which shows no prompt and so has neither user presence nor verification.</param>
internal sealed record Expectation(byte[] Challenge, bool UserVerificationRequired, bool Conditional = false)
{
    // A browser gives up on an automatic upgrade that requires verification.
    public bool MustVerifyUser => UserVerificationRequired && !Conditional;
}
