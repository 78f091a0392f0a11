using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Engine;
using MyAdChoices.Engine.Import;

namespace MyAdChoices.Dashboard.Api;

/// <summary>The command reads the browsers' files and sends their pages here, because a service may be shut out of those folders.</summary>
internal sealed class ImportApi : IApiArea
{
    public void Map(IEndpointRouteBuilder api, AdEngine engine) =>
        api.MapPost("/history/import", async (BrowserVisit?[] pages, CancellationToken cancellation) =>
            pages.Length > HistoryImporter.BatchSize || pages.Any(page => page?.Url is null)
                ? Results.BadRequest(new { problem = $"Send at most {HistoryImporter.BatchSize} pages at a time, each with its url, title and time." })
                : Results.Json(await new HistoryImporter(engine).ImportAsync(pages!, cancellation)));
}
