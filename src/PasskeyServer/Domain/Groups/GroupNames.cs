using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Domain.Groups;

/// <summary>What a group may be called, and who is in one. Names are compared without case.</summary>
internal static class GroupNames
{
    public static Outcome<string> Read(string? name) => GroupName.IsValid(name)
        ? name!
        : Errors.Invalid($"A group's name is 1 to {GroupName.MaxLength} of A-Z a-z 0-9 . _ : - and not one or two dots alone.");

    /// <summary>Each name once. An absent list is an empty one.</summary>
    public static Outcome<string[]> ReadAll(IEnumerable<string?>? names)
    {
        List<string> read = [];
        foreach (var text in names ?? [])
        {
            if (Read(text).Failed(out var name, out var error))
            {
                return error;
            }

            read.Add(name);
        }

        return read is [_, _, ..] ? read.Distinct(StringComparer.OrdinalIgnoreCase).ToArray() : [.. read];
    }
}
