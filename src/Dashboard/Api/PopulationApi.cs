using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Engine;
using MyAdChoices.Population;

namespace MyAdChoices.Dashboard.Api;

internal sealed class PopulationApi : IApiArea
{
    public void Map(IEndpointRouteBuilder api, AdEngine engine)
    {
        api.MapGet("/population", () => Results.Json(engine.Population.Status));

        // A POST, because it fixes what the next join sends.
        api.MapPost("/population/preview", async () =>
        {
            await engine.Loaded;
            return Results.Json(new { contribution = engine.Population.Preview(), pagesNeeded = engine.Queries.Options.MinPages });
        });
        api.MapPost("/population/join", async (HttpRequest request, CancellationToken cancellation) =>
        {
            var join = await ApiJson.ReadAsync<JoinRequest>(request, """{"server": "https://population.example/"}""");
            return await StatusAfterAsync(engine, engine.Population.JoinAsync(join.Server, cancellation));
        });
        api.MapPost("/population/leave", (CancellationToken cancellation) => StatusAfterAsync(engine, engine.Population.LeaveAsync(cancellation)));
    }

    private static async Task<IResult> StatusAfterAsync(AdEngine engine, Task exchange)
    {
        try
        {
            await exchange;
            return Results.Json(engine.Population.Status);
        }
        catch (PopulationException failure)
        {
            return Results.Json(new { problem = failure.Message }, statusCode: StatusCodes.Status502BadGateway);
        }
    }

    private sealed record JoinRequest(Uri Server);
}
