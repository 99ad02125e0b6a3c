using PasskeyServer.Platform.Http;

namespace PasskeyServer.Domain.Returns;

/// <summary>Tells the sign-in page which app is asking. Any feature may register one; the first name that is found is shown.</summary>
internal interface IAppNames
{
    /// <summary>A name that the operator gave, never one from the address itself, which anyone can write.</summary>
    Task<string?> NameOfAsync(ReturnAddress address, Call call);
}
