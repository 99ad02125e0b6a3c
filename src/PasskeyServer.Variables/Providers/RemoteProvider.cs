namespace PasskeyServer.Variables.Providers;

/// <summary>A secret store that is reached over HTTP.</summary>
internal abstract class RemoteProvider : VariableProvider
{
    /// <summary>For one whole read, so that a silent store holds up neither the start nor the next refresh for long.</summary>
    protected static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    /// <summary>Names the store, with no credential.</summary>
    public abstract string Description { get; }

    protected sealed override void Read(Manifest manifest, IReadOnlyList<string> wanted)
    {
        using var patience = new CancellationTokenSource(Patience);
        try
        {
            // Configuration providers are synchronous, and this runs only at start and on the refresh timer.
            foreach (var (name, text) in Task.Run(() => FetchAsync(wanted, patience.Token)).GetAwaiter().GetResult())
            {
                Set(name, text);
            }

            if (Data.Values.All(string.IsNullOrEmpty))
            {
                Notices.Add(new(Description, $"It sets no variable. Each needs a secret of its own, as in {SourceOf("NAME")}."));
            }
        }
        catch (Exception fault) when (fault is not VariableException)
        {
            throw new VariableException(Description, Explain(fault) ?? ExplainTransport(fault));
        }
    }

    /// <summary>The values of those of the variables that the store has.</summary>
    protected abstract Task<IEnumerable<(string Name, string? Text)>> FetchAsync(
        IReadOnlyList<string> wanted, CancellationToken cancellation);

    /// <summary>The cause and the fix of a refusal by the store. It never repeats the store's answer, which may hold a secret.</summary>
    protected abstract string? Explain(Exception fault);

    protected static T? Find<T>(Exception? fault)
        where T : Exception => fault is null ? null : fault as T ?? Find<T>(fault.InnerException);

    private static string ExplainTransport(Exception fault) => Find<HttpRequestException>(fault) is { } failed
        ? $"It cannot be reached ({failed.GetBaseException().Message.TrimEnd('.')}). Check its address, and that it is up."
        : Find<OperationCanceledException>(fault) is not null
            ? "It did not answer in time. Check its address, and that it is up."
            : "Its answer cannot be read. Check that the address is that of the store's API.";
}
