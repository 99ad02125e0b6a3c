using System.Net.Mail;
using System.Text.RegularExpressions;
using PasskeyServer.Variables;

namespace PasskeyServer.Platform.Settings;

internal static partial class MailBinder
{
    public static MailSettings? Bind(Component mail, string publicUrl)
    {
        if (mail["url"].Length == 0)
        {
            return null;
        }

        var (url, from) = (mail.Read("url", ParseUrl), mail.Read("from", ParseSender));
        if (url is null || from is null)
        {
            return null;
        }

        var ignored = Parameter().Matches(url.Query).Where(pair => pair.Value != "starttls=off").Select(pair => pair.Groups["name"].Value);
        if (ignored.ToList() is [_, ..] names)
        {
            mail.Notice("url", $"These parameters have no effect here: {string.Join(", ", names)}. The only one is starttls=off.");
        }

        return new MailSettings { SmtpUrl = url, From = from, OwnHost = publicUrl.Length > 0 ? WebNames.HostOf(publicUrl) : "" };
    }

    // A user is often an e-mail address, and Amazon's passwords have slashes. People paste both as they are.
    private static Uri ParseUrl(string text)
    {
        static string Encode(Group part) => Uri.EscapeDataString(Uri.UnescapeDataString(part.Value));

        var encoded = Login().Replace(text.Trim(), login => $"{Encode(login.Groups["user"])}:{Encode(login.Groups["password"])}@");
        return Uri.TryCreate(encoded, UriKind.Absolute, out var url) && url is { Scheme: "smtp" or "smtps", Fragment: "" }
            && Uri.CheckHostName(url.Host) != UriHostNameType.Unknown
            ? url
            : throw new FormatException(
                "Write it as smtp://user:password@host:587 or smtps://…:465, with special characters percent-encoded (@ is %40).");
    }

    private static string ParseSender(string text) => MailAddress.TryCreate(text, out _)
        ? Parse.Line(text)
        : throw new FormatException("Mail needs a sender. Write it as no-reply@example.org or Example <no-reply@example.org>.");

    // Up to the last @ before the parameters.
    [GeneratedRegex(@"(?<=^\w+://)(?<user>[^:?]*):(?<password>((?!\?\w+=).)*)@")]
    private static partial Regex Login();

    [GeneratedRegex("(?<=[?&])(?<name>[A-Za-z0-9_.-]+)[^&]*")]
    private static partial Regex Parameter();
}
