using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Engine;
using MyAdChoices.Engine.Reports;

namespace MyAdChoices.Dashboard.Api;

/// <param name="Site">Null when all history was erased.</param>
/// <param name="Records">How many were erased or changed.</param>
public sealed record Forgotten(string? Site, int Records);

internal sealed class HistoryApi : IApiArea
{
    private const string ForgetExample = """{"site": "example.com"} or {"all": true}""";

    public void Map(IEndpointRouteBuilder api, AdEngine engine)
    {
        var history = engine.Queries;
        var exports = api.MapGroup("").AddEndpointFilter((request, next) =>
        {
            history.ThrowIfUnread();
            return next(request);
        });
        exports.MapGet("/history", () => ApiJson.Answer(new
        {
            visits = history.Visits().Select(visit => new { visit.Time, visit.Site, visit.Topic, visit.Trackers, visit.Imported }),
            ads = history.Ads(),
            revisitAds = history.RevisitAds(),
        }));
        exports.MapGet("/history/ads.csv", () => Csv(HistoryCsv.Ads(history.Ads())));
        exports.MapGet("/history/visits.csv", () => Csv(HistoryCsv.Visits(history.Visits())));
        api.MapPost("/history/forget", async (HttpRequest request) =>
        {
            var site = await ApiJson.ReadAsync<ForgetRequest>(request, ForgetExample) switch
            {
                { Site: { } typed, All: false } => TypedValues.Site(engine, typed),
                { Site: null, All: true } => null,
                _ => throw new ArgumentException($"Say what to forget: {ForgetExample}."),
            };
            return ApiJson.Answer(new Forgotten(site, await engine.ForgetAsync(site)));
        });
    }

    private static IResult Csv(IEnumerable<string> lines) => Results.Text(string.Concat(lines), "text/csv; charset=utf-8");

    private sealed record ForgetRequest(string? Site = null, bool All = false);
}
