using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Categorization;
using MyAdChoices.Engine;

namespace MyAdChoices.Dashboard.Api;

/// <summary>The topic that the person has set for a site or an advertiser.</summary>
public sealed record SiteTopic(string Site, string Topic);

internal sealed class TopicsApi : IApiArea
{
    private const string CorrectExample = """{"site": "example.com", "topic": "travel/trains"}""";

    public void Map(IEndpointRouteBuilder api, AdEngine engine)
    {
        api.MapGet("/topics", () => ApiJson.Answer(engine.Taxonomy.SubTopics));
        api.MapGet("/corrections", () => ApiJson.Answer(
            engine.Queries.Corrections().Select(entry => new SiteTopic(entry.Key, entry.Value)).OrderBy(entry => entry.Site, StringComparer.Ordinal)));
        api.MapPost("/corrections/set", async (HttpRequest request) =>
        {
            var typed = await ApiJson.ReadAsync<SiteTopic>(request, CorrectExample);
            var correction = new SiteTopic(TypedValues.Site(engine, typed.Site), TypedValues.Topic(typed.Topic));

            // The engine saves before it applies, so what it would refuse is refused here first.
            new TopicCorrections().Set(correction.Site, correction.Topic);
            await engine.CorrectTopicAsync(correction.Site, correction.Topic);
            return ApiJson.Answer(correction);
        });
        api.MapPost("/corrections/remove", async (HttpRequest request) =>
        {
            var typed = (await ApiJson.ReadSiteAsync(request)).Trim().ToLowerInvariant();
            var corrections = engine.Queries.Corrections();
            var site = corrections.ContainsKey(typed) ? typed : TypedValues.Site(engine, typed);
            if (!corrections.TryGetValue(site, out var topic))
            {
                return Results.NotFound(new { problem = $"The topic of {site} was not corrected. `myadchoices topics corrections` lists those that were." });
            }

            await engine.CorrectTopicAsync(site, topic: null);
            return ApiJson.Answer(new SiteTopic(site, topic));
        });
    }
}
