using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Engine;
using MyAdChoices.Engine.Pausing;

namespace MyAdChoices.Dashboard.Api;

public sealed record Resumed(IReadOnlyList<Pause> Ended, IReadOnlyList<Pause> Remaining);

internal sealed class PauseApi : IApiArea
{
    private const int LongestDays = 365;

    public void Map(IEndpointRouteBuilder api, AdEngine engine)
    {
        string? SiteOf(string? typed) => typed is null ? null : TypedValues.Site(engine, typed);

        api.MapPost("/pause", async (HttpRequest request) =>
        {
            var (site, seconds) = await ApiJson.ReadAsync<PauseRequest>(request, """{} or {"site": "example.com", "seconds": 600}""");
            if (seconds is not (null or (>= 1 and <= LongestDays * TimeSpan.SecondsPerDay)))
            {
                throw new ArgumentException($"A pause lasts from 1 second to {LongestDays} days. Give no duration to pause until you resume.");
            }

            try
            {
                return ApiJson.Answer(engine.Pauses.Start(SiteOf(site), seconds is null ? null : TimeSpan.FromSeconds(seconds.Value)));
            }
            catch (InvalidOperationException tooMany)
            {
                return Results.Conflict(new { problem = tooMany.Message });
            }
        });
        api.MapPost("/resume", async (HttpRequest request) =>
        {
            var site = SiteOf((await ApiJson.ReadAsync<ResumeRequest>(request, """{} or {"site": "example.com"}""")).Site);
            var before = engine.Pauses.Current;
            engine.Pauses.Resume(site);
            var remaining = engine.Pauses.Current;
            return ApiJson.Answer(new Resumed([.. before.Except(remaining)], remaining));
        });
    }

    private sealed record PauseRequest(string? Site = null, double? Seconds = null);

    private sealed record ResumeRequest(string? Site = null);
}
