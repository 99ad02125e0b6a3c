namespace PasskeyServer.Contracts;

/// <summary>An error, as RFC 9457 problem details.</summary>
/// <param name="Code">One of <see cref="ErrorCodes"/>: the member to branch on.</param>
/// <param name="Detail">The cause and the fix, in English, for a developer.</param>
public sealed record Problem(int Status, string Code, string Title, string Detail);
