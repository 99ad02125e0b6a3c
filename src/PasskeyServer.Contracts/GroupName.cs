namespace PasskeyServer.Contracts;

/// <summary>What a group may be called.</summary>
public static class GroupName
{
    public const int MaxLength = 64;

    public static bool Allows(char c) => char.IsAsciiLetterOrDigit(c) || c is '.' or '_' or ':' or '-';

    /// <summary>A URL cannot carry <c>.</c> or <c>..</c> as a segment: a gate for such a group would be a gate for everyone.</summary>
    public static bool IsValid(string? name) => name is { Length: > 0 and <= MaxLength } and not ("." or "..") && name.All(Allows);
}
