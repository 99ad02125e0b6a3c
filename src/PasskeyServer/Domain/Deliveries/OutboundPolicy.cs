using System.Net;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.Deliveries;

/// <summary>
/// Which private addresses a realm may make the server call. The default realm's admins run the machine, and their apps live on its
/// networks. Another realm's admins may be customers, who get only the networks in <c>outbound_allow</c>.
/// </summary>
internal sealed class OutboundPolicy(IReadOnlyList<IPNetwork> privateNetworks)
{
    public static readonly OutboundPolicy AnyPrivateNetwork = new([IPNetwork.Parse("0.0.0.0/0"), IPNetwork.Parse("::/0")]);

    private readonly IReadOnlyList<IPNetwork> _privateNetworks = privateNetworks;

    public static OutboundPolicy Of(ServerSettings settings) =>
        settings.Realm is null ? AnyPrivateNetwork : new(settings.Access.OutboundAllow);

    /// <summary>An IPv6 address that carries an IPv4 address must pass as both.</summary>
    public bool Allows(IPAddress address) => Destinations.Allow(address) && Destinations.FormsOf(address)
        .All(form => !Destinations.IsPrivate(form) || _privateNetworks.Any(network => network.Contains(form)));

    public bool IsSameAs(OutboundPolicy other) => _privateNetworks.SequenceEqual(other._privateNetworks);

    /// <summary>Why a URL is refused as it stands, as the end of a sentence. What a name leads to is judged at each connection.</summary>
    public string? FaultOf(Uri url) => IPAddress.TryParse(url.IdnHost, out var address)
        ? !Destinations.Allow(address) ? Destinations.Refusal : Allows(address) ? null : Destinations.PrivateRefusal
        : WebNames.IsLocalhost(url.IdnHost.TrimEnd('.')) && !Allows(IPAddress.Loopback) && !Allows(IPAddress.IPv6Loopback)
            ? Destinations.PrivateRefusal
            : null;
}
