using System.Text.Json.Serialization;
using PasskeyServer.Core.Auth;

namespace PasskeyServer.Core;

/// <summary>Anything that the root app handles. Only a <see cref="RootIntent"/> can be made outside the core.</summary>
public abstract record RootEvent
{
    private protected RootEvent()
    {
    }
}

/// <summary>The events that a shell sends, each addressed to one of the nested apps.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(Auth), "auth")]
public abstract record RootIntent : RootEvent
{
    private RootIntent()
    {
    }

    public sealed record Auth(AuthIntent Event) : RootIntent;
}

internal sealed record FromAuth(AuthEvent Event) : RootEvent;
