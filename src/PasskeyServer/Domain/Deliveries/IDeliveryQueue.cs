namespace PasskeyServer.Domain.Deliveries;

/// <summary>Something that waits in the database to be posted to receivers.</summary>
internal interface IDeliveryQueue
{
    /// <summary>The receivers for which something is due. None, and cheaply so, if there is no receiver at all.</summary>
    Task<IReadOnlyList<string>?> FindDueAsync();

    /// <summary>Delivers until nothing more is due, or until another instance takes over.</summary>
    Task DeliverAsync(string receiver, CancellationToken stopping);
}
