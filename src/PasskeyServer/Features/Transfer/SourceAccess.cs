using System.Text.Json;
using PasskeyServer.Contracts;

namespace PasskeyServer.Features.Transfer;

/// <summary>A group or an app. They are imported before the users.</summary>
/// <param name="Read">It throws <see cref="RowException"/>.</param>
internal sealed record AccessRow(string Place, Func<SourceAccess> Read);

/// <summary>As the source has it, not yet checked.</summary>
internal abstract record SourceAccess
{
    public DateTime? CreatedAt { get; init; }

    /// <summary>What the source had about it that cannot be carried.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

internal sealed record SourceGroup(string Name, string? Description, IReadOnlyDictionary<string, JsonElement>? Claims) : SourceAccess;

internal sealed record SourceApp(string Id, AdminAppRequest Settings, IReadOnlyList<SourceSecret> Secrets) : SourceAccess;

/// <param name="Hash">SHA-256.</param>
internal sealed record SourceSecret(byte[] Hash, Guid? Id, DateTime? CreatedAt);
