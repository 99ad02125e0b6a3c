using PasskeyServer.Contracts;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.WebAuthn;

/// <summary>An Android app has no web origin. Credential Manager names it by the hash of its signing certificate.</summary>
internal static class AndroidOrigins
{
    public const string Prefix = "android:apk-key-hash:";

    public static string Of(AndroidApp app) => Prefix + Bytes.Encode(app.Fingerprint);
}
