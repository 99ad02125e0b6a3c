using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace PasskeyServer.Domain.WebAuthn;

/// <param name="Revocation">The status that bars the model, if it has one.</param>
internal sealed record AuthenticatorModel(Lazy<X509Certificate2[]> Roots, string? Revocation);

/// <summary>The little that we use of a FIDO metadata BLOB: each model's roots, and whether it is revoked.</summary>
/// <remarks>Nothing else is read, so a new member or status in the BLOB cannot stop it from loading.</remarks>
internal sealed partial class MetadataBlob
{
    private readonly Dictionary<Guid, AuthenticatorModel> _byAaguid = [];
    private readonly Dictionary<string, AuthenticatorModel> _byKeyId = new(StringComparer.OrdinalIgnoreCase);

    private MetadataBlob(Payload payload)
    {
        (Number, ModelCount) = (payload.No, payload.Entries.Length);
        NextUpdate = DateOnly.TryParseExact(payload.NextUpdate, "yyyy-MM-dd", out var date) ? date : null;
        foreach (var entry in payload.Entries.OfType<Entry>())
        {
            var roots = entry.MetadataStatement?.AttestationRootCertificates ?? [];
            var model = new AuthenticatorModel(
                new(() => [.. roots.Select(Load).OfType<X509Certificate2>()]),
                entry.StatusReports?.Select(report => report?.Status).LastOrDefault(Bars));
            if (Guid.TryParse(entry.Aaguid, out var aaguid))
            {
                _byAaguid[aaguid] = model;
            }

            foreach (var keyId in entry.AttestationCertificateKeyIdentifiers?.OfType<string>() ?? [])
            {
                _byKeyId[keyId] = model;
            }
        }
    }

    /// <summary>The serial number, which rises with each edition.</summary>
    public long Number { get; }

    public DateOnly? NextUpdate { get; }

    public int ModelCount { get; }

    /// <exception cref="JsonException">It is not a BLOB's payload.</exception>
    public static MetadataBlob Parse(ReadOnlySpan<byte> json) =>
        new(JsonSerializer.Deserialize(json, PayloadJson.Default.Payload) ?? throw new JsonException("The payload is null."));

    /// <summary>U2F keys have no AAGUID, and are listed by the hash of their attestation key instead.</summary>
    public AuthenticatorModel? Find(Guid aaguid, X509Certificate2 attestation) => aaguid == Guid.Empty
        ? _byKeyId.GetValueOrDefault(new X509SubjectKeyIdentifierExtension(attestation.PublicKey, critical: false).SubjectKeyIdentifier!)
        : _byAaguid.GetValueOrDefault(aaguid);

    // A later report does not lift these: the firmware or key at fault is still out there, under the same AAGUID.
    private static bool Bars(string? status) => status is "REVOKED" or "ATTESTATION_KEY_COMPROMISE" or "USER_VERIFICATION_BYPASS"
        or "USER_KEY_REMOTE_COMPROMISE" or "USER_KEY_PHYSICAL_COMPROMISE";

    private static X509Certificate2? Load(string? base64)
    {
        try
        {
            return X509CertificateLoader.LoadCertificate(Convert.FromBase64String(base64 ?? ""));
        }
        catch (Exception e) when (e is FormatException or CryptographicException)
        {
            // One vendor's broken root must not take its other roots with it.
            return null;
        }
    }

    private sealed record Payload([property: JsonRequired] long No, string? NextUpdate, [property: JsonRequired] Entry?[] Entries);

    private sealed record Entry(
        string? Aaguid,
        string?[]? AttestationCertificateKeyIdentifiers,
        Statement? MetadataStatement,
        StatusReport?[]? StatusReports);

    private sealed record Statement(string?[]? AttestationRootCertificates);

    private sealed record StatusReport(string? Status);

    [JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, RespectNullableAnnotations = true)]
    [JsonSerializable(typeof(Payload))]
    private sealed partial class PayloadJson : JsonSerializerContext;
}
