using System.Net;
using System.Net.Sockets;

namespace PasskeyServer.Domain.Deliveries;

/// <summary>
/// Sorts addresses into public ones, private ones, which <see cref="OutboundPolicy"/> decides on, and those that are never called,
/// such as the ones on which a cloud hands out the machine's credentials.
/// </summary>
internal static class Destinations
{
    public const string Refusal = "is a link-local, multicast or cloud metadata address, to which nothing is sent";
    public const string PrivateRefusal = "is on a private network, which a realm may call only if the operator lists it in outbound_allow";

    private static readonly IPNetwork[] s_refused = Networks(
        "169.254.0.0/16", "fe80::/10", // Link-local, with most clouds' metadata.
        "100.100.100.200/32", "168.63.129.16/32", "192.0.0.192/32", // Alibaba Cloud, Azure, Oracle Cloud.
        "fd00:ec2::/32", "fd20:ce::254/128", "fd00:c1::a9fe:a9fe/128", // AWS, Google Cloud, Oracle Cloud.
        "fd00:a9fe:a9fe::1/128", "fd00:42::42/128", // Linode, Scaleway.
        "0.0.0.0/8", "224.0.0.0/4", "255.255.255.255/32", "ff00::/8", // No one host.
        "64:ff9b:1::/48", "2001::/32"); // Local NAT64 and Teredo, which may hide an IPv4 address in several places.

    private static readonly IPNetwork[] s_privateIPv4 = Networks(
        "127.0.0.0/8", "10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16",
        "100.64.0.0/10", // Carrier-grade NAT, which Tailscale uses too.
        "192.0.0.0/24", "198.18.0.0/15", "240.0.0.0/4"); // Reserved, and used inside some networks.

    // Loopback, unique local and site-local addresses all lie outside it.
    private static readonly IPNetwork s_globalIPv6 = IPNetwork.Parse("2000::/3");

    // IPv4-compatible, IPv4-translated, and NAT64.
    private static readonly IPNetwork[] s_endingInIPv4 = Networks("::/96", "::ffff:0:0:0/96", "64:ff9b::/96");

    /// <summary>False for an address that nobody may have the server call.</summary>
    public static bool Allow(IPAddress address) => !FormsOf(address).Any(form => s_refused.Any(network => network.Contains(form)));

    /// <param name="form">One of <see cref="FormsOf"/>.</param>
    public static bool IsPrivate(IPAddress form) => form.AddressFamily == AddressFamily.InterNetwork
        ? s_privateIPv4.Any(network => network.Contains(form))
        : !s_globalIPv6.Contains(form);

    /// <summary>The addresses that a connection may reach: this one, the IPv4 address that it stands for, or both.</summary>
    public static IPAddress[] FormsOf(IPAddress address)
    {
        // Through its bytes, which drops a zone such as %eth0.
        var bytes = address.GetAddressBytes();
        var plain = new IPAddress(bytes);
        return bytes switch
        {
            _ when plain.AddressFamily == AddressFamily.InterNetwork || IPAddress.IPv6Loopback.Equals(plain) => [plain],
            _ when plain.IsIPv4MappedToIPv6 || s_endingInIPv4.Any(network => network.Contains(plain)) => [new(bytes[12..])],
            [0x20, 0x02, ..] => [plain, new(bytes[2..6])], // 6to4
            [.., 0x00 or 0x02, 0x00, 0x5e, 0xfe, _, _, _, _] => [plain, new(bytes[12..])], // ISATAP
            _ => [plain],
        };
    }

    private static IPNetwork[] Networks(params string[] ranges) => Array.ConvertAll(ranges, IPNetwork.Parse);
}
