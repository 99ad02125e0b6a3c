using PasskeyServer.Platform.Http;

namespace PasskeyServer.Domain.Keys;

/// <summary>The keys of one algorithm, each of which takes over from the one before.</summary>
/// <param name="All">Oldest first.</param>
internal sealed record SigningKeys(SigningKey[] All)
{
    public SigningKey SignerAt(DateTime now) => Array.FindLast(All, key => key.ActiveFrom <= now) ?? All[0];

    /// <summary>The key that signs, those that soon will, and those whose tokens may still be valid.</summary>
    public IEnumerable<SigningKey> PublishedFor(Call call) => Within(call.Settings.Sessions.AccessTokenTtl, call.Now);

    /// <summary>An app sends an ID token back as a hint for as long as its session lasts, so a key is kept that long.</summary>
    public IEnumerable<SigningKey> RetiredFor(Call call) =>
        All.Except(PublishedFor(call)).Except(Within(call.Settings.Sessions.SessionTtl, call.Now));

    private IEnumerable<SigningKey> Within(TimeSpan sinceLastUse, DateTime now) =>
        All.Where((_, i) => i + 1 == All.Length || now < All[i + 1].ActiveFrom + sinceLastUse + KeySet.Margin);
}
