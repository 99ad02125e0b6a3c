using Microsoft.AspNetCore.Components;

namespace PasskeyServer.AdminConsole.Web.Frame;

/// <summary>A component that reads the view, and so is drawn again whenever that changes.</summary>
public abstract class ConsoleComponent : ComponentBase
{
    [CascadingParameter]
    protected ConsoleModel View { get; set; } = null!;

    [CascadingParameter]
    private ConsoleShell Shell { get; set; } = null!;

    protected void Send(Intent intent) => Shell.Send(intent);
}

/// <summary>Draws one kind of screen. Deriving from it is all that <see cref="ViewOf"/> needs to find it.</summary>
public abstract class ScreenView<TScreen> : ConsoleComponent
    where TScreen : Screen
{
    [Parameter]
    public TScreen Screen { get; set; } = null!;
}

/// <summary>Draws one kind of dialog, likewise.</summary>
public abstract class DialogView<TDialog> : ConsoleComponent
    where TDialog : Dialog
{
    [Parameter]
    public TDialog Dialog { get; set; } = null!;

    protected void Edit(TDialog typed) => Send(new Intent.Edit(typed));
}
