using Microsoft.AspNetCore.Components;
using PasskeyServer.Core.Account;

namespace PasskeyServer.Web.Account;

/// <summary>A part of the account's page.</summary>
public abstract class AccountComponent : ComponentBase
{
    [CascadingParameter]
    public AccountView View { get; set; } = null!;
}
