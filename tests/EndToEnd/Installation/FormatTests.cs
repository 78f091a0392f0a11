using System.Text.Json;
using System.Text.Json.Nodes;
using MyAdChoices.DemoWeb;
using MyAdChoices.Storage;
using Serilog.Core;

namespace MyAdChoices.EndToEnd.Tests.Installation;

/// <summary>
/// Each <c>VersionN/data</c> was written by the product on the demo web, and its keys were removed. To version 1, a correction, an imported
/// visit and a decided ad were added. Every later release must open them whole, so never record one again: add a folder for each new format.
/// </summary>
internal sealed class FormatTests
{
    [Test]
    public async Task A_folder_of_each_version_opens_whole([Values(1, 2)] int version)
    {
        var fixture = Path.Combine(AppContext.BaseDirectory, "Installation", $"Version{version}");
        JsonNode Read(string name) => JsonNode.Parse(File.ReadAllText(Path.Combine(fixture, name)));

        await using var web = await DemoWebServer.StartAsync();
        await using var product = new Product(web, "History:KeepDays=36500");
        Directory.CreateDirectory(product.DataDir);
        foreach (var file in Directory.GetFiles(Path.Combine(fixture, "data")))
        {
            File.Copy(file, Path.Combine(product.DataDir, Path.GetFileName(file)));
        }

        await product.StartAsync();
        var policy = JsonNode.Parse(await product.RunAsync("policy", "list", "--json"));
        Assert.That(await product.KillAsync(), Is.Empty, "no warning");
        using var store = HistoryStore.Open(Path.Combine(product.DataDir, "history.db"), TimeProvider.System, Logger.None);
        var history = new { Visits = store.Visits(), Ads = store.Ads(), RevisitAds = store.RevisitAds(), Corrections = store.Corrections() };

        Assert.That(Missing(Read("data/policy.json"), policy, "policy"), Is.Empty);
        Assert.That(Missing(Read("history.json"), JsonSerializer.SerializeToNode(history), "history"), Is.Empty);
    }

    /// <summary>Where <paramref name="found"/> lacks or alters a value. A later release may add fields.</summary>
    private static IEnumerable<string> Missing(JsonNode expected, JsonNode found, string place) => (expected, found) switch
    {
        (JsonObject fields, JsonObject) => fields.SelectMany(field => Missing(field.Value, found[field.Key], $"{place}.{field.Key}")),
        (JsonArray rows, JsonArray same) when rows.Count == same.Count => rows.SelectMany((row, at) => Missing(row, same[at], $"{place}[{at}]")),
        _ => JsonNode.DeepEquals(expected, found) ? [] : [place],
    };
}
