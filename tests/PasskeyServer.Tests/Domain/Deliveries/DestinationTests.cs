using System.Net;
using Microsoft.Extensions.Time.Testing;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Features.Webhooks;

namespace PasskeyServer.Tests.Domain.Deliveries;

/// <summary>No test here opens a socket or asks DNS.</summary>
public class DestinationTests
{
    [Theory]
    [InlineData("169.254.169.254 169.254.0.1 169.254.170.2 fe80::1 fe80::1%2 febf::1")]
    [InlineData("100.100.100.200 168.63.129.16 192.0.0.192 fd00:ec2::254 fd00:ec2::23 fd20:ce::254 fd00:ec2::254%2")]
    [InlineData("0.0.0.0 :: 224.0.0.1 255.255.255.255 ff02::1")]
    [InlineData("::ffff:169.254.169.254 ::169.254.169.254 ::ffff:0:169.254.169.254 ::ffff:100.100.100.200")]
    [InlineData("64:ff9b::a9fe:a9fe 64:ff9b:1:a9fe:a9:fe00:: 2002:a9fe:a9fe::1 2001:0:1:2:3:4:5601:5601 fd12::5efe:169.254.169.254")]
    public void Link_local_and_metadata_addresses_are_refused_in_every_form(string addresses) =>
        Assert.All(addresses.Split(' '), address => Assert.False(OutboundPolicy.AnyPrivateNetwork.Allows(IPAddress.Parse(address))));

    [Theory]
    [InlineData("127.0.0.1 ::1 10.0.0.5 172.17.0.2 192.168.1.9 100.64.0.1 100.100.100.100 fd7a:115c:a1e0::1")]
    [InlineData("203.0.113.7 169.253.255.255 169.255.0.0 2001:db8::1 ::ffff:10.0.0.5 64:ff9b::cb00:7107 2002:cb00:7107::1")]
    public void Private_and_public_addresses_are_allowed(string addresses) =>
        Assert.All(addresses.Split(' '), address => Assert.True(OutboundPolicy.AnyPrivateNetwork.Allows(IPAddress.Parse(address))));

    [Theory]
    [InlineData("http://169.254.169.254/latest")]
    [InlineData("http://2852039166/")]
    [InlineData("http://0xa9.0xfe.0xa9.0xfe/")]
    [InlineData("https://[::ffff:a9fe:a9fe]:8443/")]
    public void A_URL_that_spells_one_out_is_refused_as_it_is_given(string url) =>
        Assert.Contains("cloud metadata", WebhookRules.Refuse(url, types: null, OutboundPolicy.AnyPrivateNetwork)?.Detail);

    [Theory]
    [InlineData("http://app.test/", "10.0.0.5 169.254.169.254")]
    [InlineData("https://app.test/", "::ffff:169.254.169.254")]
    [InlineData("http://[fe80::1]/", "10.0.0.5")]
    public async Task What_DNS_says_is_judged_at_each_connection_and_only_what_was_judged_is_dialled(string url, string laterAnswer)
    {
        var dialer = new PaperDialer { Answer = "10.0.0.7" };
        using var courier = new Courier(dialer, () => OutboundPolicy.AnyPrivateNetwork, new FakeTimeProvider());
        await courier.PostAsync("http://app.test/", new StringContent(""), [], default);
        Assert.Equal(["10.0.0.7"], dialer.Dialled);

        dialer.Answer = laterAnswer;
        var attempt = await courier.PostAsync(url, new StringContent(""), [], default);

        Assert.Equal(["10.0.0.7"], dialer.Dialled);
        Assert.True(attempt.NeverSent);
        Assert.Contains("cloud metadata", attempt.Cause);
    }

    [Theory]
    [InlineData("127.0.0.0/8", "127.0.0.1 127.255.0.9 ::ffff:127.0.0.1 ::127.0.0.1 64:ff9b::7f00:1")]
    [InlineData("10.0.0.0/8", "10.0.0.5 ::ffff:10.0.0.5 ::ffff:0:10.0.0.5 64:ff9b::a00:5 2002:a00:5::1 2001:db8::5efe:10.0.0.5")]
    [InlineData("172.16.0.0/12", "172.16.0.0 172.31.255.255")]
    [InlineData("192.168.1.0/24", "192.168.1.9")]
    [InlineData("100.64.0.0/10", "100.64.0.1 100.127.255.255 ::ffff:100.64.0.1 64:ff9b::6440:1")]
    [InlineData("192.0.0.0/2", "192.0.0.8 198.18.0.1 240.0.0.1")]
    [InlineData("::1/128", "::1")]
    [InlineData("fc00::/6", "fc00::1 fd7a:115c:a1e0::1 fd7a::1%2 fec0::1")]
    public void A_realm_may_call_a_private_address_in_any_form_only_if_its_network_is_listed(string network, string addresses) =>
        Assert.All(addresses.Split(' ').Select(IPAddress.Parse), address =>
        {
            Assert.False(Listing().Allows(address));
            Assert.False(Listing("192.168.2.0/25").Allows(address));
            Assert.True(Listing(network).Allows(address));
        });

    [Theory]
    [InlineData("203.0.113.7 172.15.255.255 172.32.0.0 100.63.255.255 100.128.0.0 2001:db8::1")]
    [InlineData("::ffff:203.0.113.7 64:ff9b::cb00:7107 2002:cb00:7107::1")]
    public void A_realm_may_call_public_addresses(string addresses) =>
        Assert.All(addresses.Split(' '), address => Assert.True(Listing().Allows(IPAddress.Parse(address))));

    [Fact]
    public void Listing_an_IPv6_network_does_not_open_the_IPv4_addresses_inside_it() =>
        Assert.False(Listing("::/0").Allows(IPAddress.Parse("64:ff9b::a00:5")));

    [Theory]
    [InlineData("http://2130706433/ http://127.1/ http://0x7f.1/ http://0177.0.0.1/ http://[::ffff:a00:5]/ http://[fd00::1]:8080/")]
    [InlineData("http://LOCALHOST/ http://localhost./ https://app.localhost/")]
    public void A_realm_s_URL_that_spells_out_a_private_address_is_refused_as_it_is_given(string urls) =>
        Assert.All(urls.Split(' '), url => Assert.Contains("outbound_allow", WebhookRules.Refuse(url, types: null, Listing())?.Detail));

    [Fact]
    public async Task Of_a_name_s_addresses_a_realm_dials_only_those_that_it_may()
    {
        var dialer = new PaperDialer { Answer = "fd00::7 10.0.0.7 10.1.0.7" };
        using var courier = new Courier(dialer, () => Listing("10.1.0.0/16"), new FakeTimeProvider());
        await courier.PostAsync("http://app.test/", new StringContent(""), [], default);

        dialer.Answer = "10.0.0.7";
        var attempt = await courier.PostAsync("http://app.test/", new StringContent(""), [], default);

        Assert.Equal(["10.1.0.7"], dialer.Dialled);
        Assert.Contains("outbound_allow", attempt.Cause);
        Assert.DoesNotContain("10.0.0.7", attempt.Cause);
    }

    private static OutboundPolicy Listing(params string[] networks) => new(Array.ConvertAll(networks, IPNetwork.Parse));

    private sealed class PaperDialer : Dialer
    {
        public required string Answer { get; set; }

        public List<string> Dialled { get; } = [];

        protected override Task<IPAddress[]> ResolveAsync(string host, CancellationToken cancellation) =>
            Task.FromResult(Array.ConvertAll(Answer.Split(' '), IPAddress.Parse));

        protected override Task<Stream> OpenAsync(IPAddress[] addresses, int port, CancellationToken cancellation)
        {
            Dialled.AddRange(addresses.Select(address => address.ToString()));
            throw new IOException("There is no network here.");
        }
    }
}
