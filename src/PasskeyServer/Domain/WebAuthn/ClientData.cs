using System.Text;
using System.Text.Json;
using Fido2NetLib;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.WebAuthn;

/// <summary>What the browser or the phone says that it was asked, and by whom (WebAuthn 5.8.1).</summary>
internal static class ClientData
{
    public const string Field = "response.clientDataJSON";

    /// <summary>Has Fido2 parse a response whose client data may hold what Fido2 refuses but the specification does not.</summary>
    /// <remarks>
    /// Fido2 reads the array when it parses, and hashes it when it verifies. So it parses a copy with those parts blanked out,
    /// and then the copy gets back the bytes as they were sent, which are the ones that the authenticator signed.
    /// </remarks>
    public static T Parse<T>(byte[] sent, Func<byte[], T> parse)
        where T : AuthenticatorResponse
    {
        byte[] copy = [.. sent];
        BlankOutWhatMeansNothing(copy);
        var response = parse(copy);
        sent.CopyTo(copy, 0);
        return response;
    }

    /// <summary>Fido2 checks origins too, but it ignores case and paths, and has one list for pages and for what may embed them.</summary>
    public static ApiError? CheckOrigins(AuthenticatorResponse data, WebAuthnSettings settings) => data switch
    {
        { Origin: null } => Refusals.Malformed(Field, "has no origin"),

        // This is what defeats phishing, so the match is exact: no parsing, no case folding, no suffixes.
        { Origin: var origin } when !settings.Origins.Contains(origin) && !AppOrigins.Of(settings).Contains(origin) =>
            NotAllowed($"The origin {Refusals.Quote(origin)} is not allowed. If it is yours, {HowToAllow(origin)}."),

        { TopOrigin: { } top } when !settings.TopOrigins.Contains(top) =>
            NotAllowed($"The ceremony ran in a frame inside {Refusals.Quote(top)}. If that page may embed it, add it to top_origins."),
        _ => null,
    };

    private static ApiError NotAllowed(string detail) => new(ErrorCodes.OriginNotAllowed, detail);

    private static string HowToAllow(string origin) => origin.StartsWith(AndroidOrigins.Prefix, StringComparison.Ordinal)
        ? "add the app and its signing certificate's fingerprint to android_apps"
        : "add it to origins";

    // That is a byte order mark, a crossOrigin of null, and tokenBinding, which Level 3 has dropped.
    private static void BlankOutWhatMeansNothing(Span<byte> json)
    {
        if (json.StartsWith(Encoding.UTF8.Preamble))
        {
            json[..Encoding.UTF8.Preamble.Length].Fill((byte)' ');
        }

        var reader = new Utf8JsonReader(json);
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var name = json.Slice((int)reader.TokenStartIndex + 1, reader.ValueSpan.Length);
            reader.Read();
            if (name.SequenceEqual("tokenBinding"u8) || (name.SequenceEqual("crossOrigin"u8) && reader.TokenType == JsonTokenType.Null))
            {
                name.Fill((byte)' ');
            }

            reader.Skip();
        }
    }
}
