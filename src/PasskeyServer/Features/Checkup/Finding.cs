namespace PasskeyServer.Features.Checkup;

internal enum Verdict
{
    Ok,

    /// <summary>May be intended, or will go wrong later.</summary>
    Warn,

    /// <summary>Keeps the server from starting, or people from signing in.</summary>
    Fail,
}

/// <param name="Text">What was found and, unless all is well, the fix.</param>
internal sealed record Finding(Verdict Verdict, string Text)
{
    public static Finding Ok(string text) => new(Verdict.Ok, text);

    public static Finding Warn(string text, string fix) => new(Verdict.Warn, $"{text}\n{fix}");

    public static Finding Fail(string text, string fix) => new(Verdict.Fail, $"{text}\n{fix}");
}
