namespace PasskeyServer.Contracts;

/// <summary>What became of a mail that a request asked for.</summary>
/// <param name="Status">One of <see cref="MailStatuses"/>.</param>
/// <param name="Cause">What went wrong, in English.</param>
public sealed record MailDelivery(string Status, string? Cause = null);

/// <summary>The values of <see cref="MailDelivery.Status"/>.</summary>
public static class MailStatuses
{
    /// <summary>The mail server took it.</summary>
    public const string Sent = "sent";

    /// <summary>The mail server could not take it just now. It is tried again for about a quarter of an hour.</summary>
    public const string Retrying = "retrying";

    /// <summary>The mail server got the message and did not answer, so it may have been sent. A running server tries again.</summary>
    public const string Unconfirmed = "unconfirmed";

    /// <summary>It was not sent, and is not tried again.</summary>
    public const string Failed = "failed";
}
