using PasskeyServer.Domain.Pages;

namespace PasskeyServer.Features.OpenId.Pages;

/// <summary>A form that only one session can answer, about one request.</summary>
public sealed record Question(string Url, string Approval, string Username);

/// <summary>What an app would get.</summary>
public sealed record Offer(string AppName, IReadOnlyList<OfferItem> Items);

/// <param name="Icon">An id in icons.svg.</param>
/// <param name="Value">What that is today, for this person.</param>
public sealed record OfferItem(string Icon, Phrase Text, string? Value = null);
