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
        Assert.All(addresses.Split(' '), address => Assert.False(Destinations.Allow(IPAddress.Parse(address))));

    [Theory]
    [InlineData("127.0.0.1 ::1 10.0.0.5 172.17.0.2 192.168.1.9 100.64.0.1 100.100.100.100 fd7a:115c:a1e0::1")]
    [InlineData("203.0.113.7 169.253.255.255 169.255.0.0 2001:db8::1 ::ffff:10.0.0.5 64:ff9b::cb00:7107 2002:cb00:7107::1")]
    public void Private_and_public_addresses_are_allowed(string addresses) =>
        Assert.All(addresses.Split(' '), address => Assert.True(Destinations.Allow(IPAddress.Parse(address))));

    [Theory]
    [InlineData("http://169.254.169.254/latest")]
    [InlineData("http://2852039166/")]
    [InlineData("http://0xa9.0xfe.0xa9.0xfe/")]
    [InlineData("https://[::ffff:a9fe:a9fe]:8443/")]
    public void A_URL_that_spells_one_out_is_refused_as_it_is_given(string url) =>
        Assert.Contains("cloud metadata", WebhookRules.Refuse(url, types: null)?.Detail);

    [Theory]
    [InlineData("http://app.test/", "10.0.0.5 169.254.169.254")]
    [InlineData("https://app.test/", "::ffff:169.254.169.254")]
    [InlineData("http://[fe80::1]/", "10.0.0.5")]
    public async Task What_DNS_says_is_judged_at_each_connection_and_only_what_was_judged_is_dialled(string url, string laterAnswer)
    {
        var dialer = new PaperDialer { Answer = "10.0.0.7" };
        using var courier = new Courier(dialer, new FakeTimeProvider());
        await courier.PostAsync("http://app.test/", new StringContent(""), [], default);
        Assert.Equal(["10.0.0.7"], dialer.Dialled);

        dialer.Answer = laterAnswer;
        var attempt = await courier.PostAsync(url, new StringContent(""), [], default);

        Assert.Equal(["10.0.0.7"], dialer.Dialled);
        Assert.True(attempt.NeverSent);
        Assert.Contains("cloud metadata", attempt.Cause);
    }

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
