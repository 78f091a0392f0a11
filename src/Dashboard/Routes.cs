using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using MyAdChoices.Categorization;
using MyAdChoices.Dashboard.Actions;
using MyAdChoices.Dashboard.Api;
using MyAdChoices.Dashboard.Pages;
using MyAdChoices.Dashboard.Pages.Ads;
using MyAdChoices.Dashboard.Pages.Companies;
using MyAdChoices.Dashboard.Pages.Hide;
using MyAdChoices.Dashboard.Pages.Overview;
using MyAdChoices.Dashboard.Pages.Profile;
using MyAdChoices.Dashboard.Pages.Rules;
using MyAdChoices.Dashboard.Pages.Settings;
using MyAdChoices.Dashboard.Rendering;
using MyAdChoices.Dashboard.Security;
using MyAdChoices.Engine;
using MyAdChoices.Platform;

namespace MyAdChoices.Dashboard;

/// <summary>Every address of the dashboard. <see cref="Guard"/> has let the request through.</summary>
internal sealed class Routes(AdEngine engine, Sessions sessions)
{
    public void Map(WebApplication app)
    {
        app.MapGet("/", ShowAsync<OverviewPage>);
        app.MapGet("/hide", ShowAsync<HidePage>);
        app.MapGet("/ads", ShowAsync<AdsPage>);
        app.MapGet("/ads/{id}", ShowAsync<WhyPage>);
        app.MapGet("/companies", ShowAsync<CompaniesPage>);
        app.MapGet("/companies/{site}", ShowAsync<CompanyPage>);
        app.MapGet("/profile", ShowAsync<ProfilePage>);
        app.MapGet("/profile/{topic}", ShowAsync<TopicPage>);
        app.MapGet("/policy", ShowAsync<PolicyPage>);
        app.MapGet("/policy/rule", ShowAsync<RuleEditorPage>);
        app.MapGet("/settings", ShowAsync<SettingsPage>);
        app.MapGet("/settings/population", ShowAsync<JoinPage>);
        app.MapGet("/topics/search", (string? words) => SearchTopics(words ?? ""));
        app.MapGet("/stamp", http => http.Response.WriteAsync(FreshStamp()));

        app.MapGet(Assets.Folder + "/{name}", Assets.WriteAsync);
        app.MapGet(Guard.AutoConfigPath, WriteAutoConfigAsync);
        app.MapGet(Sessions.SignInPath, SignInAsync);
        app.MapPost("/sign-out", SignOutAsync);

        var notices = app.Services.GetRequiredService<Notices>();
        var recentForms = app.Services.GetRequiredService<RecentForms>();
        engine.Forgetting += (_, _) => notices.Clear();
        engine.Forgetting += (_, _) => recentForms.Forget();
        app.MapForm("/undo", form => notices.Undo(form.Text("id")));
        new PolicyActions(engine).Map(app);
        new HideActions(engine).Map(app);
        new MarkActions(engine).Map(app);
        new SettingsActions(engine).Map(app);
        new HistoryActions(engine).Map(app);
        new Exports(engine).Map(app);
        ApiRoutes.Map(app.MapGroup(Guard.ApiPath), engine);

        app.Use((http, next) => http.GetEndpoint() is null ? NotFoundAsync(http) : next(http));
    }

    private async Task ShowAsync<TPage>(HttpContext http)
        where TPage : IComponent
    {
        await engine.Loaded.WaitAsync(http.RequestAborted);
        http.RequestServices.GetRequiredService<PageContext>().Stamp = FreshStamp();
        await Html.WriteAsync<TPage>(http);
    }

    /// <summary>Changes with the data, so an open page need not be built again to learn that nothing happened.</summary>
    private string FreshStamp()
    {
        engine.Policy.Refresh();

        // The store gives the same lists until something in them changes.
        var history = HashCode.Combine(engine.Queries.Ads(), engine.Queries.Visits(), engine.Queries.RevisitAds(), engine.Queries.Problem);
        var pauses = string.Join(',', engine.Pauses.Current);
        var proxy = (engine.CaSeemsUntrusted, engine.BrowsersMayBeDirect);
        return $"{HashCode.Combine(history, engine.Policy.Current, engine.Policy.Problem, pauses, engine.Settings, engine.NotAds.All, proxy):x}";
    }

    private IResult SearchTopics(string words)
    {
        var found = TopicSearch.For(words, engine.Categorizer);
        return ApiJson.Answer(new { topics = found.Topics.Select(topic => topic.Id), subjects = found.Subjects.Select(subject => subject.Id) });
    }

    private Task WriteAutoConfigAsync(HttpContext http)
    {
        http.Response.ContentType = "application/x-ns-proxy-autoconfig";
        return http.Response.WriteAsync(ProxyAutoConfig.Script(engine.ProxyPort ?? engine.Settings.ProxyPort));
    }

    private Task SignInAsync(HttpContext http)
    {
        if (sessions.SignIn(http) is not { } path)
        {
            return Guard.AskToSignInAsync(http, "That link is old or was used already");
        }

        http.Response.Redirect(path);
        return Task.CompletedTask;
    }

    private Task SignOutAsync(HttpContext http)
    {
        sessions.SignOut(http);
        http.Response.Redirect("/");
        return Task.CompletedTask;
    }

    private Task NotFoundAsync(HttpContext http)
    {
        http.Response.StatusCode = StatusCodes.Status404NotFound;
        return http.Request.Path.StartsWithSegments(Guard.ApiPath) ? http.Response.WriteAsJsonAsync(new { problem = "The API has no such route." })
            : sessions.HasCookie(http) ? ShowAsync<NotFoundPage>(http)
            : Task.CompletedTask;
    }
}
