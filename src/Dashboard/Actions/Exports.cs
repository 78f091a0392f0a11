using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Engine;
using MyAdChoices.Engine.History;
using MyAdChoices.Engine.Reports;
using MyAdChoices.Policies.Json;

namespace MyAdChoices.Dashboard.Actions;

/// <summary>Downloads. They are forms, not links, so that no other site can start one.</summary>
internal sealed class Exports(AdEngine engine)
{
    // Without the mark, Excel reads UTF-8 as a legacy code page.
    private const string ByteOrderMark = "\uFEFF";

    public void Map(IEndpointRouteBuilder routes)
    {
        Map(routes, "ads.csv", "text/csv", () => HistoryCsv.Ads(WholeHistory().Ads()).Prepend(ByteOrderMark));
        Map(routes, "visits.csv", "text/csv", () => HistoryCsv.Visits(WholeHistory().Visits()).Prepend(ByteOrderMark));
        Map(routes, "policy.json", "application/json", () => [PolicyJson.Write(engine.Policy.Current)]);
    }

    private static void Map(IEndpointRouteBuilder routes, string name, string type, Func<IEnumerable<string>> content) =>
        routes.MapPost($"/export/{name}", async http =>
        {
            IEnumerable<string> file;
            try
            {
                file = content();
            }
            catch (IOException failure)
            {
                Forms.GoBack(http, new Notice(failure.Message, "danger"));
                return;
            }

            http.Response.ContentType = $"{type}; charset=utf-8";
            http.Response.Headers.ContentDisposition = $"attachment; filename=myadchoices-{name}";
            foreach (var lines in file.Chunk(200))
            {
                await http.Response.WriteAsync(string.Concat(lines), Encoding.UTF8, http.RequestAborted);
            }
        });

    private HistoryQueries WholeHistory()
    {
        engine.Queries.ThrowIfUnread();
        return engine.Queries;
    }
}
