using Microsoft.AspNetCore.WebUtilities;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Returns;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.OpenId;

/// <summary>Names the app whose authorization request the sign-in page will go back to.</summary>
internal sealed class AskingApp(AppDirectory apps) : IAppNames
{
    public async Task<string?> NameOfAsync(ReturnAddress address, Call call) =>
        address.Url.Split('#')[0].Split('?', 2) is [var route, var query]
        && route == call.Settings.WebAuthn.PublicUrl + Paths.Authorize
        && QueryHelpers.ParseQuery(query).GetValueOrDefault("client_id") is [var id]
            ? (await apps.FindAsync(id))?.Name
            : null;
}
