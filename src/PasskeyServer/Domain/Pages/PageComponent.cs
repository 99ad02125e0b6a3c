using Microsoft.AspNetCore.Components;
using PasskeyServer.Domain.Branding;

namespace PasskeyServer.Domain.Pages;

/// <summary>What a <see cref="ServerPage"/> is made of. Razor makes every component public, and so its parameters' types too.</summary>
public abstract class PageComponent : ComponentBase
{
    [CascadingParameter]
    internal PageSite Site { get; set; } = null!;

    protected string T(string key, params object?[] arguments) => Site.Catalog.T(key, arguments);

    protected string T(Phrase phrase) => T(phrase.Key, phrase.Arguments);
}

/// <param name="Url">The public URL, with no final slash.</param>
internal sealed record PageSite(string Name, string Url, Catalog Catalog);

/// <summary>A catalog's key, and what fills its placeholders.</summary>
public sealed record Phrase(string Key, params object?[] Arguments)
{
    public static implicit operator Phrase(string key) => new(key);
}

/// <param name="Url">It is followed as it is, so check one that a request brought.</param>
public sealed record PageLink(Phrase Text, string Url);
