using System.Text.Json.Serialization;
using PasskeyServer.Core.Account;
using PasskeyServer.Core.Auth;

namespace PasskeyServer.Core;

/// <summary>Anything that the root app handles. Only a <see cref="RootIntent"/> can be made outside the core.</summary>
public abstract record RootEvent
{
    private protected RootEvent()
    {
    }
}

/// <summary>The events that a shell sends.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(Auth), "auth")]
[JsonDerivedType(typeof(Account), "account")]
[JsonDerivedType(typeof(OpenLink), "openLink")]
public abstract record RootIntent : RootEvent
{
    private RootIntent()
    {
    }

    public sealed record Auth(AuthIntent Event) : RootIntent;

    public sealed record Account(AccountIntent Event) : RootIntent;

    /// <summary>Follows a link that the server made: an enrollment, or an address to verify. Any other URL is ignored.</summary>
    public sealed record OpenLink(string Url) : RootIntent
    {
        /// <summary>For an address to verify: see <see cref="AccountIntent.VerifyEmail.AskFirst"/>.</summary>
        public bool? AskFirst { get; init; }
    }
}

internal sealed record FromAuth(AuthEvent Event) : RootEvent;

internal sealed record FromAccount(AccountEvent Event) : RootEvent;
