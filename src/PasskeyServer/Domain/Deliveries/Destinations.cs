using System.Net;
using System.Net.Sockets;

namespace PasskeyServer.Domain.Deliveries;

/// <summary>
/// Where the server may post. Private addresses are where self-hosted apps live, so they are allowed. Those on which a cloud hands out
/// the machine's credentials are not.
/// </summary>
internal static class Destinations
{
    public const string Refusal = "is a link-local, multicast or cloud metadata address, to which nothing is sent";

    private static readonly IPNetwork[] s_refused = Networks(
        "169.254.0.0/16", "fe80::/10", // Link-local, with most clouds' metadata.
        "100.100.100.200/32", "168.63.129.16/32", "192.0.0.192/32", // Alibaba Cloud, Azure, Oracle Cloud.
        "fd00:ec2::/32", "fd20:ce::254/128", "fd00:c1::a9fe:a9fe/128", // AWS, Google Cloud, Oracle Cloud.
        "fd00:a9fe:a9fe::1/128", "fd00:42::42/128", // Linode, Scaleway.
        "0.0.0.0/8", "224.0.0.0/4", "255.255.255.255/32", "ff00::/8", // No one host.
        "64:ff9b:1::/48", "2001::/32"); // Local NAT64 and Teredo, which may hide an IPv4 address in several places.

    // IPv4-compatible, IPv4-translated, and NAT64.
    private static readonly IPNetwork[] s_endingInIPv4 = Networks("::/96", "::ffff:0:0:0/96", "64:ff9b::/96");

    public static bool Allow(IPAddress address)
    {
        // Through its bytes, which drops a zone such as %eth0.
        var bytes = address.GetAddressBytes();
        var plain = new IPAddress(bytes);
        return IPAddress.IPv6Loopback.Equals(plain)
            || (!s_refused.Any(network => network.Contains(plain)) && (IPv4Within(plain, bytes) is not { } inner || Allow(inner)));
    }

    /// <summary>Whether a URL is hopeless as it stands. What a name leads to is asked at each connection.</summary>
    public static bool Refuse(Uri url) => IPAddress.TryParse(url.IdnHost, out var address) && !Allow(address);

    private static IPAddress? IPv4Within(IPAddress address, byte[] bytes) => bytes switch
    {
        _ when address.AddressFamily == AddressFamily.InterNetwork => null,
        [0x20, 0x02, ..] => new IPAddress(bytes[2..6]), // 6to4
        [.., 0x00 or 0x02, 0x00, 0x5e, 0xfe, _, _, _, _] => new IPAddress(bytes[12..]), // ISATAP
        _ => address.IsIPv4MappedToIPv6 || s_endingInIPv4.Any(network => network.Contains(address)) ? new IPAddress(bytes[12..]) : null,
    };

    private static IPNetwork[] Networks(params string[] ranges) => Array.ConvertAll(ranges, IPNetwork.Parse);
}
