using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;

namespace MyAdChoices.Dashboard.Rendering;

/// <summary>Answers a request with a Razor component, rendered once. Razor encodes every value, and no page opts out.</summary>
internal static class Html
{
    public static async Task WriteAsync<TPage>(HttpContext http, params (string Name, object? Value)[] parameters)
        where TPage : IComponent
    {
        http.RequestServices.GetRequiredService<PageContext>().Http = http;
        var arguments = ParameterView.FromDictionary(parameters.ToDictionary());
        await using var renderer = new HtmlRenderer(http.RequestServices, NullLoggerFactory.Instance);
        var html = await renderer.Dispatcher.InvokeAsync(async () => (await renderer.RenderComponentAsync<TPage>(arguments)).ToHtmlString());
        http.Response.ContentType = "text/html; charset=utf-8";
        await http.Response.WriteAsync(html, http.RequestAborted);
    }

    /// <summary>A page that holds nothing personal, for someone who may not be signed in.</summary>
    public static Task WriteProblemAsync(HttpContext http, int status, string title, string text)
    {
        http.Response.StatusCode = status;
        return WriteAsync<Pages.ProblemPage>(http, (nameof(Pages.ProblemPage.Title), title), (nameof(Pages.ProblemPage.Text), text));
    }
}
