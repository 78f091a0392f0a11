using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Engine;
using MyAdChoices.Engine.Import;

namespace MyAdChoices.Dashboard.Api;

/// <summary>The command reads the browsers' files and sends their pages here, because a service may be shut out of those folders.</summary>
internal sealed class ImportApi : IApiArea
{
    private const string Example = """[{"url": "https://example.com/", "title": "Example", "time": "2026-01-31T12:00:00Z"}]""";

    public void Map(IEndpointRouteBuilder api, AdEngine engine) => api.MapPost("/history/import", async (HttpRequest request, CancellationToken cancellation) =>
        await ApiJson.ReadAsync<BrowserVisit?[]>(request, Example) is { Length: <= HistoryImporter.BatchSize } pages && !pages.Contains(null)
            ? Results.Json(await new HistoryImporter(engine).ImportAsync(pages!, cancellation))
            : Results.BadRequest(new { problem = $"Send at most {HistoryImporter.BatchSize} pages at a time, each with its url, title and time." }));
}
