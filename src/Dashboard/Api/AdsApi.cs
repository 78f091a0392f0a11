using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Engine;
using MyAdChoices.Engine.Reports;

namespace MyAdChoices.Dashboard.Api;

internal sealed class AdsApi : IApiArea
{
    public void Map(IEndpointRouteBuilder api, AdEngine engine) =>
        api.MapGet("/ads", (HttpRequest request) =>
        {
            var (filter, limit) = Read(request.Query, engine);
            return ApiJson.Answer(filter.NewestFirst(engine.Queries.Ads()).Take(limit));
        });

    private static (AdFilter Filter, int Limit) Read(IQueryCollection query, AdEngine engine)
    {
        var (filter, limit) = (new AdFilter(), int.MaxValue);
        foreach (var (name, values) in query)
        {
            var text = values is [{ } only] ? only : throw new ArgumentException($"The filter {name} is given twice. Give it once.");
            if (name == "limit")
            {
                limit = int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number > 0
                    ? number
                    : throw new ArgumentException($"The limit is \"{text}\". Use a whole number from 1 up.");
                continue;
            }

            filter = name switch
            {
                "site" => filter with { Site = TypedValues.Site(engine, text) },
                "selector" => filter with { Selector = TypedValues.Site(engine, text) },
                "advertiser" => filter with { Advertiser = TypedValues.Site(engine, text) },
                "topic" => filter with { Topic = TypedValues.Topic(text) },
                "class" => filter with { Class = TypedValues.Class(text) },
                "masked" => filter with
                {
                    Masked = bool.TryParse(text, out var masked) ? masked : throw new ArgumentException($"masked is \"{text}\". Use true or false."),
                },
                _ => throw new ArgumentException($"There is no filter \"{name}\". Use site, selector, advertiser, topic, class, masked or limit."),
            };
        }

        return (filter, limit);
    }
}
