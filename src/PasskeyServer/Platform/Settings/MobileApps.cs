using System.Text.RegularExpressions;

namespace PasskeyServer.Platform.Settings;

internal static partial class MobileApps
{
    public static string Apple(string text) => AppleAppId().IsMatch(text)
        ? text
        : throw new FormatException(
            $"'{text}' is not an app id. Write the team id (ten capitals or digits), a dot and the bundle id: ABCDE12345.org.example.app");

    public static AndroidApp Android(string text)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [var package, var fingerprint] || !AndroidPackage().IsMatch(package))
        {
            throw new FormatException($"'{text}' is not a package and a fingerprint. Write it as org.example.app=SHA256:AB:CD:…");
        }

        var digits = FingerprintDecoration().Replace(fingerprint, "");
        return digits.Length == 64 && digits.All(char.IsAsciiHexDigit)
            ? new AndroidApp(package, Convert.FromHexString(digits))
            : throw new FormatException(
                $"The fingerprint of {package} is not 32 bytes in hex. " +
                "Copy the SHA256 line, not SHA1, from: keytool -list -v -keystore FILE");
    }

    [GeneratedRegex(@"^[A-Z0-9]{10}(\.[A-Za-z0-9-]+)+$")]
    private static partial Regex AppleAppId();

    [GeneratedRegex(@"^[A-Za-z][A-Za-z0-9_]*(\.[A-Za-z][A-Za-z0-9_]*)+$")]
    private static partial Regex AndroidPackage();

    [GeneratedRegex(@"^SHA-?256|[:\s]", RegexOptions.IgnoreCase)]
    private static partial Regex FingerprintDecoration();
}
