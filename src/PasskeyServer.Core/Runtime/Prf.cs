namespace PasskeyServer.Core;

/// <summary>Salts for WebAuthn's PRF extension, in base64url. A passkey always turns the same salt into the same secret.</summary>
public sealed record PrfInput(string First, string? Second = null);

/// <summary>The secrets for a <see cref="PrfInput"/>, in base64url. They never go to the server.</summary>
/// <param name="Enabled">Whether the passkey has a PRF. Some give its secrets only at sign-in, not when they are made.</param>
public sealed record PrfOutput(bool Enabled, string? First = null, string? Second = null)
{
    /// <summary>Leaves the secrets out, so that logging an event or a view does not give them away.</summary>
    public override string ToString() => $"{nameof(PrfOutput)} {{ {nameof(Enabled)} = {Enabled} }}";
}
