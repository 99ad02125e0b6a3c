namespace PasskeyServer.Platform.Http;

internal static class HostNames
{
    /// <summary>As a Host header spells it: in ASCII, with an IPv6 address in brackets. It has no port and no final dot.</summary>
    public static string Of(string origin) =>
        new Uri(origin) is var url && url.HostNameType == UriHostNameType.IPv6 ? url.Host : url.IdnHost.TrimEnd('.');
}
