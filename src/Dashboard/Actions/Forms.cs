using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.DependencyInjection;
using MyAdChoices.Dashboard.Security;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Policies;
using MyAdChoices.Population;

namespace MyAdChoices.Dashboard.Actions;

/// <summary>Every form ends the same way: back on the page that it came from, with a notice. <see cref="Guard"/> has read and checked it.</summary>
internal static class Forms
{
    public const string BackField = "back";

    public static void MapForm(this IEndpointRouteBuilder routes, string path, Func<IFormCollection, Notice> act) =>
        routes.MapForm(path, (form, _) => Task.FromResult(act(form)));

    public static void MapForm(this IEndpointRouteBuilder routes, string path, Func<IFormCollection, CancellationToken, Task<Notice>> act) =>
        routes.MapPost(path, async http =>
        {
            try
            {
                GoBack(http, await act(http.Request.Form, http.RequestAborted));
            }
            catch (Exception failure) when (IsExpected(failure))
            {
                GoBack(http, new Notice(failure.Message, "danger"));
            }
        });

    public static void GoBack(HttpContext http, Notice notice)
    {
        var id = http.RequestServices.GetRequiredService<Notices>().Keep(notice);
        http.Response.StatusCode = StatusCodes.Status303SeeOther;
        http.Response.Headers.Location = QueryHelpers.AddQueryString(LocalPath.OrHome(http.Request.Form[BackField]), Notices.QueryKey, id);
    }

    /// <summary>These carry a message written for the person.</summary>
    public static bool IsExpected(Exception failure) =>
        failure is PolicyException or SettingsException or PopulationException or FormatException
            or IOException or UnauthorizedAccessException or InvalidDataException
        || failure.GetType() == typeof(ArgumentException);

    /// <summary>Empty when it is missing.</summary>
    public static string Text(this IFormCollection form, string field) => form[field].FirstOrDefault()?.Trim() ?? "";
}
