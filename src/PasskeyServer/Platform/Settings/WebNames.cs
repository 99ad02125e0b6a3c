using System.Globalization;
using System.Net;

namespace PasskeyServer.Platform.Settings;

/// <summary>Domains and origins, brought to the spelling that browsers use.</summary>
internal static class WebNames
{
    public static bool IsLocalhost(string host) => IsWithin(host, "localhost");

    public static bool IsWithin(string host, string domain) => host == domain || host.EndsWith($".{domain}", StringComparison.Ordinal);

    public static string HostOf(string origin) => new Uri(origin).Host;

    public static string Domain(string text)
    {
        var asUrl = text.Contains("://", StringComparison.Ordinal) ? text : $"https://{text}";
        var host = IPAddress.TryParse(text, out _) ? text : Uri.TryCreate(asUrl, UriKind.Absolute, out var url) ? url.Host : "";
        if (IPAddress.TryParse(host, out _))
        {
            throw new FormatException(
                $"'{text}' is an IP address, and passkeys need a domain. Use localhost on this machine, or a name such as id.example.org.");
        }

        if (ToAscii(host) is not { } domain)
        {
            throw new FormatException($"'{text}' is not a domain. Use a name such as id.example.org, with no wildcard.");
        }

        return text.Any(":/@?#\\".Contains)
            ? throw new FormatException($"'{text}' is more than a domain: it takes no scheme, port or path. Use {domain}")
            : domain;
    }

    /// <summary>An origin on which browsers offer passkeys: HTTPS, or HTTP on localhost.</summary>
    public static string Origin(string text)
    {
        if (text.StartsWith("android:", StringComparison.OrdinalIgnoreCase))
        {
            throw new FormatException("An Android app's origin is derived from android_apps. List the app there.");
        }

        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url is not { Scheme: "http" or "https", UserInfo: "" })
        {
            var example = ToAscii(text) ?? "app.example.org";
            throw new FormatException($"'{text}' is not a web origin. Write it as https://{example}, with no wildcard.");
        }

        var host = Domain(url.Host);
        var port = url.IsDefaultPort ? "" : $":{url.Port}";
        if (url.Scheme == "http" && !IsLocalhost(host))
        {
            throw new FormatException($"'{text}' is plain HTTP, where browsers offer passkeys only on localhost. Use https://{host}{port}");
        }

        var origin = $"{url.Scheme}://{host}{port}";
        return url is { PathAndQuery: "/", Fragment: "" } ? origin : throw new FormatException($"'{text}' has a path. Use {origin}");
    }

    /// <summary>An origin that only programs call, so plain HTTP and IP addresses will do.</summary>
    public static string BackendOrigin(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", UserInfo: "", PathAndQuery: "/", Fragment: "" }
            ? url.GetLeftPart(UriPartial.Authority)
            : throw new FormatException($"'{text}' is not a scheme, a host and a port. Write it as http://passkey:8080, with no path.");

    private static string? ToAscii(string host)
    {
        try
        {
            var ascii = new IdnMapping().GetAscii(host.TrimEnd('.')).ToLowerInvariant();
            return ascii.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or '_') ? ascii : null;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }
}
