namespace PasskeyServer.Features.FrontEnd;

/// <summary>What the front page shows. The first two are JSON that is safe inside a script element.</summary>
public sealed record FrontView(string Arrival, string ImportMap, IReadOnlyDictionary<string, string> Fingerprinted)
{
    public bool RegisterFirst { get; init; }

    public bool OpensAccount { get; init; }

    public string? AppName { get; init; }

    /// <summary>The account to offer beside the form.</summary>
    public string? SessionAccount { get; init; }

    public required string Onward { get; init; }
}
