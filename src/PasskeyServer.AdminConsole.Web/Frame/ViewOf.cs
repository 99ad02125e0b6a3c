using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Rendering;

namespace PasskeyServer.AdminConsole.Web.Frame;

/// <summary>Draws a screen or a dialog with the component that was written for its type.</summary>
public sealed class ViewOf : ComponentBase
{
    private static readonly Dictionary<Type, Type> s_views = typeof(ViewOf).Assembly.GetTypes()
        .Where(type => type.BaseType is { IsGenericType: true } parent && parent.BaseType == typeof(ConsoleComponent))
        .ToDictionary(type => type.BaseType!.GenericTypeArguments[0]);

    [Parameter]
    [EditorRequired]
    public object Subject { get; set; } = null!;

    protected override void BuildRenderTree(RenderTreeBuilder builder)
    {
        builder.OpenComponent(0, s_views[Subject.GetType()]);
        builder.AddComponentParameter(1, Subject is Screen ? nameof(Screen) : nameof(Dialog), Subject);
        builder.CloseComponent();
    }
}
