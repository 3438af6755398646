using Microsoft.AspNetCore.Components;

namespace Downrun.Silo.Web.Pages;

/// <summary>The base of the page's components. Razor makes them public, so they cannot declare parameters of our internal types.</summary>
public abstract class View : ComponentBase
{
    /// <summary>What the component shows. Its first lines name the type.</summary>
    [Parameter]
    public object? Of { get; set; }

    [CascadingParameter]
    internal Visit Visit { get; set; } = null!;
}
