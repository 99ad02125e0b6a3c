using System.Web;
using MailKit.Net.Smtp;
using MailKit.Security;
using MimeKit;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.Mail;

/// <summary>One connection to the mail server, opened by its first letter.</summary>
internal sealed class SmtpLine : IDisposable
{
    private readonly SmtpClient _client = new() { Timeout = 15_000 };

    /// <summary>True for a refusal that trying again cannot mend.</summary>
    public static bool IsFinal(Exception fault) => fault is SmtpCommandException { StatusCode: >= (SmtpStatusCode)500 } or ParseException;

    /// <summary>Links are secrets, so TLS is required unless the server is on this machine or the operator has turned it off.</summary>
    public static SecureSocketOptions SecurityOf(Uri url) => url switch
    {
        { Scheme: "smtps" } => SecureSocketOptions.SslOnConnect,
        _ when url.IsLoopback || HttpUtility.ParseQueryString(url.Query)["starttls"] == "off" => SecureSocketOptions.None,
        _ => SecureSocketOptions.StartTls,
    };

    public async Task SendAsync(Letter letter, MailSettings settings, CancellationToken stopping)
    {
        using var message = letter.ToMessage(settings.From);
        if (!_client.IsConnected)
        {
            await ConnectAsync(settings.SmtpUrl, stopping);
        }

        await _client.SendAsync(message, stopping);
    }

    public Task CloseAsync(CancellationToken stopping) => _client.DisconnectAsync(quit: true, stopping);

    public void Dispose() => _client.Dispose();

    private async Task ConnectAsync(Uri url, CancellationToken stopping)
    {
        var port = url.Port > 0 ? url.Port : url.Scheme == "smtps" ? 465 : 587;
        await _client.ConnectAsync(url.IdnHost, port, SecurityOf(url), stopping);
        if (url.UserInfo.Split(':', 2) is [var user, var password])
        {
            await _client.AuthenticateAsync(Uri.UnescapeDataString(user), Uri.UnescapeDataString(password), stopping);
        }
    }
}
