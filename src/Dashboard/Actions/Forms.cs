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

    /// <summary>The form's own page, where that is not the one to go on to. A refused form returns there.</summary>
    public const string HereField = "here";

    public static void MapForm(this IEndpointRouteBuilder routes, string path, Func<IFormCollection, Notice> act) =>
        routes.MapForm(path, (form, _) => Task.FromResult(act(form)));

    public static void MapForm(this IEndpointRouteBuilder routes, string path, Func<IFormCollection, CancellationToken, Task<Notice>> act) =>
        routes.MapPost(path, http => AnswerAsync(http, path, act));

    /// <inheritdoc cref="RecentForms"/>
    public static Task<Notice> RunOnceAsync(HttpContext http, Func<Task<Notice>> act) =>
        http.RequestServices.GetRequiredService<RecentForms>().RunAsync(http.Request, act);

    public static void GoBack(HttpContext http, Notice notice) => Redirect(http, http.Request.Form[BackField], notice);

    public static void Redirect(HttpContext http, string? path, Notice notice)
    {
        var id = http.RequestServices.GetRequiredService<Notices>().Keep(notice);
        http.Response.StatusCode = StatusCodes.Status303SeeOther;
        http.Response.Headers.Location = QueryHelpers.AddQueryString(LocalPath.OrHome(path), Notices.QueryKey, id);
    }

    /// <summary>These carry a message written for the person.</summary>
    public static bool IsExpected(Exception failure) =>
        failure is PolicyException or SettingsException or PopulationException or FormatException
            or IOException or UnauthorizedAccessException or InvalidDataException
        || failure.GetType() == typeof(ArgumentException);

    /// <summary>Empty when it is missing.</summary>
    public static string Text(this IFormCollection form, string field) => form[field].FirstOrDefault()?.Trim() ?? "";

    private static async Task AnswerAsync(HttpContext http, string path, Func<IFormCollection, CancellationToken, Task<Notice>> act)
    {
        var form = http.Request.Form;
        Notice notice;
        try
        {
            notice = await RunOnceAsync(http, () => act(form, http.RequestAborted));
        }
        catch (Exception failure) when (IsExpected(failure))
        {
            notice = new Notice(failure.Message, "danger");
        }

        if (notice.Tone == "danger")
        {
            var typed = new FormCollection(form.ToDictionary());
            Redirect(http, form[form.ContainsKey(HereField) ? HereField : BackField], notice with { Refused = (path, typed) });
        }
        else
        {
            GoBack(http, notice);
        }
    }
}
