using PasskeyServer.Storage.Transfer;

namespace PasskeyServer.Features.Transfer;

/// <summary>What one transaction of an import would change, and what there is to say about it.</summary>
internal interface IPlan
{
    ImportChanges Changes { get; }

    List<Remark> Remarks { get; }

    /// <summary>Passkeys that are stored already.</summary>
    int AlreadyHere { get; }
}

/// <param name="IsRefusal">False for a note on a row that goes in.</param>
internal sealed record Remark(string Place, string Text, bool IsRefusal);
