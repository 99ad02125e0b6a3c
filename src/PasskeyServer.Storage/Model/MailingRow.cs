namespace PasskeyServer.Storage;

/// <summary>A link that was mailed and not yet used. It outlives its token and its user, or ending those would reset the count.</summary>
/// <param name="Mailbox">A keyed hash of the address, since an erasure must leave no address behind.</param>
internal sealed record MailingRow(byte[] TokenHash, byte[] Mailbox, EnrollmentKind Kind, Guid? UserId, DateTime CountsUntil);
