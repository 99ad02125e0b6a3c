using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using PasskeyServer.Contracts;
using PasskeyServer.Http;
using PasskeyServer.Settings;

namespace PasskeyServer.WebAuthn;

/// <summary>What the browser or the phone says that it was asked, and by whom (WebAuthn 5.8.1).</summary>
internal readonly record struct ClientData(string Type, string Challenge, string Origin, bool CrossOrigin, string? TopOrigin)
{
    public const string Create = "webauthn.create";
    public const string Get = "webauthn.get";

    private const string Field = "response.clientDataJSON";

    /// <summary>Checks the client data, and gives the hash that the authenticator signed: that of the bytes as they were sent.</summary>
    public static Outcome<byte[]> Verify(string encoded, string type, Expectation expected, WebAuthnSettings settings)
    {
        if (!Bytes.TryDecode(encoded, out var json))
        {
            return Refusals.NotBase64(Field);
        }

        if (Parse(json) is not { } data)
        {
            return Refusals.Malformed(Field, "must be a JSON object with one type, one challenge and one origin");
        }

        if (data.Type != type)
        {
            return Refusals.Malformed(Field, $"has the type {Refusals.Quote(data.Type)}, but this ceremony needs '{type}'");
        }

        if (!Bytes.TryDecode(data.Challenge, out var challenge) || !CryptographicOperations.FixedTimeEquals(challenge, expected.Challenge))
        {
            return new ApiError(
                ErrorCodes.ChallengeMismatch,
                "The credential answers another challenge. Send it with the ceremony that came with its options.");
        }

        return (data.CheckOrigin(settings) ?? data.CheckEmbedding(settings)) is { } error ? error : SHA256.HashData(json);
    }

    // This is what defeats phishing, so the match is exact: no parsing, no case folding, no suffixes.
    private ApiError? CheckOrigin(WebAuthnSettings settings)
    {
        if (settings.Origins.Contains(Origin) || AndroidOrigins.Allows(settings.AndroidApps, Origin))
        {
            return null;
        }

        var mend = Origin.StartsWith(AndroidOrigins.Prefix, StringComparison.Ordinal)
            ? "add the app and its signing certificate's fingerprint to android_apps"
            : "add it to origins";
        return new ApiError(ErrorCodes.OriginNotAllowed, $"The origin {Refusals.Quote(Origin)} is not allowed. If it is yours, {mend}.");
    }

    // Not every browser names the embedding page, so a frame that names none passes wherever embedding is allowed at all.
    private ApiError? CheckEmbedding(WebAuthnSettings settings) => this switch
    {
        { TopOrigin: { } top } when !settings.TopOrigins.Contains(top) => new ApiError(
            ErrorCodes.OriginNotAllowed,
            $"The ceremony ran in a frame inside {Refusals.Quote(top)}. If that page may embed it, add it to top_origins."),
        { CrossOrigin: true } when settings.TopOrigins.Count == 0 => new ApiError(
            ErrorCodes.OriginNotAllowed,
            "The ceremony ran in a frame inside another site. If that site may embed it, add it to top_origins."),
        _ => null,
    };

    private static ClientData? Parse(ReadOnlySpan<byte> json)
    {
        var byteOrderMark = Encoding.UTF8.Preamble;
        var reader = new Utf8JsonReader(json.StartsWith(byteOrderMark) ? json[byteOrderMark.Length..] : json);
        try
        {
            return ReadMembers(ref reader);
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static ClientData? ReadMembers(ref Utf8JsonReader reader)
    {
        if (!reader.Read() || reader.TokenType != JsonTokenType.StartObject)
        {
            return null;
        }

        string? type = null, challenge = null, origin = null, topOrigin = null;
        bool? crossOrigin = null;
        var unambiguous = true;
        while (unambiguous && reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            if (reader.ValueTextEquals("type"u8))
            {
                unambiguous = ReadOnce(ref reader, ref type);
            }
            else if (reader.ValueTextEquals("challenge"u8))
            {
                unambiguous = ReadOnce(ref reader, ref challenge);
            }
            else if (reader.ValueTextEquals("origin"u8))
            {
                unambiguous = ReadOnce(ref reader, ref origin);
            }
            else if (reader.ValueTextEquals("topOrigin"u8))
            {
                unambiguous = ReadOnce(ref reader, ref topOrigin);
            }
            else if (reader.ValueTextEquals("crossOrigin"u8))
            {
                unambiguous = crossOrigin is null && reader.Read();
                crossOrigin = unambiguous && reader.TokenType != JsonTokenType.Null && reader.GetBoolean();
            }
            else
            {
                reader.Skip();
            }
        }

        return unambiguous && !reader.Read() && type is not null && challenge is not null && origin is not null
            ? new ClientData(type, challenge, origin, crossOrigin == true, topOrigin)
            : null;
    }

    private static bool ReadOnce(ref Utf8JsonReader reader, ref string? member)
    {
        if (member is not null || !reader.Read())
        {
            return false;
        }

        member = reader.GetString();
        return true;
    }
}
