using System.Net.Security;
using System.Web;
using MailKit;
using MailKit.Net.Smtp;
using MailKit.Security;
using MimeKit;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.Mail;

/// <summary>One connection to the mail server, opened by its first letter.</summary>
internal sealed class SmtpLine : IDisposable
{
    private const int ImplicitTlsPort = 465;
    private const int SubmissionPort = 587;

    // MailKit would refuse an authority that has no revocation list, as most private ones have not.
    private readonly SmtpClient _client = new() { Timeout = 15_000, CheckCertificateRevocation = false };

    /// <summary>Links are secrets, so TLS is required unless the server is on this machine or the operator has turned it off.</summary>
    public static SecureSocketOptions SecurityOf(Uri url) => url switch
    {
        { Scheme: "smtps" } => SecureSocketOptions.SslOnConnect,
        _ when HttpUtility.ParseQueryString(url.Query)["starttls"] == "off" => SecureSocketOptions.None,
        { IsLoopback: true } => SecureSocketOptions.StartTlsWhenAvailable,
        { Port: ImplicitTlsPort } => SecureSocketOptions.SslOnConnect,
        _ => SecureSocketOptions.StartTls,
    };

    public async Task SendAsync(Letter letter, MailSettings settings, CancellationToken stopping)
    {
        using var message = letter.ToMessage(settings.From);
        if (!_client.IsConnected)
        {
            _client.LocalDomain = GreetingOf(settings.OwnHost, message.From.Mailboxes.First().Domain);
            await ConnectAsync(settings.SmtpUrl, SecurityOf(settings.SmtpUrl), stopping);
            await SignInAsync(settings.SmtpUrl, stopping);
        }

        var transfer = new Transfer();
        try
        {
            await _client.SendAsync(message, stopping, transfer);
        }
        catch (Exception fault) when (transfer.HasBegun && fault is not SmtpCommandException)
        {
            throw new UnconfirmedMailException(fault);
        }
    }

    public Task CloseAsync(CancellationToken stopping) => _client.DisconnectAsync(quit: true, stopping);

    public void Dispose() => _client.Dispose();

    // Strict relays want a full domain name or an address. MailKit would give the machine's name, which in a container is its id.
    private static string GreetingOf(params string[] domains) =>
        MailboxAddress.IdnMapping.Encode(Array.Find(domains, domain => domain.Contains('.', StringComparison.Ordinal)) ?? "127.0.0.1");

    // MailKit's own account runs to a page, and is for programmers.
    private static string Explain(SslPolicyErrors errors, Uri url) => errors switch
    {
        SslPolicyErrors.None => "TLS with the mail server failed. Most take smtp:// on 587, and smtps:// on 465.",
        SslPolicyErrors.RemoteCertificateNameMismatch => $"The mail server's certificate is not for {url.Host}. Use the name that it has.",
        _ => "This machine does not trust the mail server's certificate, or it has expired. For a private authority, add its "
            + "certificate to the machine's, or name a file with it in SSL_CERT_FILE.",
    };

    private async Task ConnectAsync(Uri url, SecureSocketOptions security, CancellationToken stopping)
    {
        // Where plain text would do, so does any certificate: a local relay's is self-signed, or for its public name.
        var isOptional = security == SecureSocketOptions.StartTlsWhenAvailable;
        var errors = SslPolicyErrors.None;
        _client.ServerCertificateValidationCallback = (_, _, _, found) => (errors = found) == SslPolicyErrors.None || isOptional;
        try
        {
            var port = url.Port > 0 ? url.Port : url.Scheme == "smtps" ? ImplicitTlsPort : SubmissionPort;
            await _client.ConnectAsync(url.IdnHost, port, security, stopping);
        }
        catch (Exception fault) when (isOptional && fault is SslHandshakeException or SmtpCommandException)
        {
            await ConnectAsync(url, SecureSocketOptions.None, stopping);
        }
        catch (SslHandshakeException fault)
        {
            throw new IOException(Explain(errors, url), fault);
        }
        catch (NotSupportedException fault)
        {
            throw new IOException("The mail server offers no STARTTLS. On a network that you trust, add ?starttls=off to smtp_url.", fault);
        }
    }

    private async Task SignInAsync(Uri url, CancellationToken stopping)
    {
        try
        {
            if (url.UserInfo.Split(':', 2) is [var user, var password])
            {
                await _client.AuthenticateAsync(Uri.UnescapeDataString(user), Uri.UnescapeDataString(password), stopping);
            }
        }
        catch (AuthenticationException fault)
        {
            throw new IOException($"The mail server refuses the user or the password: {fault.Message}", fault);
        }
    }

    private sealed class Transfer : ITransferProgress
    {
        public bool HasBegun { get; private set; }

        public void Report(long bytesTransferred, long totalSize) => HasBegun = true;

        public void Report(long bytesTransferred) => HasBegun = true;
    }
}

/// <summary>The message went out, and no answer to it came.</summary>
internal sealed class UnconfirmedMailException(Exception cause)
    : IOException($"The mail server did not confirm the message: {cause.Message}", cause);
