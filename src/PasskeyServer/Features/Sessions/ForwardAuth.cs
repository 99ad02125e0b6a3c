using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Domain.Sessions;

namespace PasskeyServer.Features.Sessions;

/// <summary>Tells a proxy who is signed in.</summary>
internal static class ForwardAuth
{
    public static Ok Check(SignedIn me, HttpResponse response)
    {
        response.Headers["Remote-User"] = me.User.Id.ToString();
        response.Headers["Remote-Name"] = ToHeader(me.User.DisplayName);
        // Sent even when empty: a proxy that only copies the headers it finds would let a client's own one through.
        response.Headers["Remote-Email"] = ToHeader(me.User.Email ?? "");
        return TypedResults.Ok();
    }

    // A header holds only printable ASCII. The rest is percent-encoded, and so is the percent sign, to keep decoding exact.
    private static string ToHeader(string text) => string.Concat(text.EnumerateRunes().Select(rune =>
        rune.Value is >= ' ' and <= '~' and not '%' ? rune.ToString() : Uri.EscapeDataString(rune.ToString())));
}
