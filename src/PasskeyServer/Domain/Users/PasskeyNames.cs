using PasskeyServer.Domain.Branding;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Users;

/// <summary>Names a passkey that came with no name, so that its owner can tell it from their others.</summary>
internal sealed class PasskeyNames(PasskeyStore passkeys)
{
    /// <param name="owner">None for an account that does not exist yet.</param>
    public async Task<string> SuggestAsync(Guid aaguid, string[] transports, UserRow? owner, Call call)
    {
        // The operator may have reworded it into something that is no name.
        var worded = Providers.NameOf(aaguid) ?? ByDevice(transports, owner, call);
        var name = !Names.ReadOptionalLabel("name", worded).Failed(out var label, out _) && label is not null ? label : "Passkey";
        var taken = owner is null ? [] : (await passkeys.ListAsync(owner.Id)).ConvertAll(passkey => passkey.Name);
        return Enumerable.Range(2, taken.Count).Select(number => $"{name} ({number})").Prepend(name).First(free => !taken.Contains(free));
    }

    // The browser's name would mislead for a passkey that is kept outside it.
    private static string? ByDevice(string[] transports, UserRow? owner, Call call)
    {
        var (browser, platform) = (Devices.BrowserOf(call.UserAgent), Devices.PlatformOf(call.UserAgent));
        if ((browser ?? platform) is not { } either)
        {
            return null;
        }

        var words = Catalogs.Of(call.Settings).For(owner?.Languages, call.Languages);
        return transports switch
        {
            [_, ..] when !transports.Contains("internal") =>
                transports.Contains("hybrid") ? words.T("passkeyName.phone") : words.T("passkeyName.securityKey"),
            _ => browser is null || platform is null ? either : words.T("sessions.device", browser, platform),
        };
    }
}
